import { parseFlowReference } from '../../model/queries/query.js';
import { localise, type Languages } from '../../model/structures/language.js';
import { findFlow } from '../../rules/validation/find-flow.js';
import type { Gateway } from '../gateway.js';
import { referenceOf } from './publications.js';
import { takeReadingSnapshot } from './reading-snapshot.js';

/** A publication as the calendar announces it. It says nothing of the data, or of who has added it. */
export interface ComingPublication {
  readonly id: number;
  /** The reference that names the flow in a URL. */
  readonly flow: string;
  /** The name of the flow. */
  readonly name: string;
  readonly at: string;
}

/** Lists the coming publications of all flows or of one, in order of time. It needs no caller, as it is open to all. */
export async function listComingPublications(
  gateway: Gateway,
  flowName: string | undefined,
  languages: Languages,
): Promise<ComingPublication[]> {
  const { catalogue, timeline } = await takeReadingSnapshot(gateway);
  const flows = flowName === undefined ? catalogue.flows : [findFlow(catalogue.flows, parseFlowReference(flowName))];
  return timeline.publications
    .filter(({ status }) => status === 'coming')
    .sort((a, b) => a.opensAt.getTime() - b.opensAt.getTime())
    .flatMap(({ id, flow: label, opensAt }) => {
      const flow = flows.find((candidate) => candidate.label === label);
      if (!flow) return [];
      const name = localise(flow.name, languages);
      return { id, flow: referenceOf(label, catalogue.flows), name, at: opensAt.toISOString() };
    });
}
