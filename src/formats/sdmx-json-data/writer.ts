import type { Flow } from '../../model/families/flow.js';
import { isWhole } from '../../model/queries/message.js';
import { unsupportedByFormat, requireOneFlow, type DataWriter } from '../format.js';
import { jsonHeader } from '../json/header.js';
import { collectPeriods } from '../message-periods.js';
import { writeSeriesInChunks } from '../chunks.js';
import { Layout } from './series-writer.js';
import { ComponentLayout } from './component-layout.js';

export type JsonVersion = '1.0.0-wd' | '1.0.0' | '2.0.0' | '2.1.0';

/** The writer of one version of SDMX-JSON. The structure lists the values that the data have used, so it comes last. */
export function jsonWriter(version: JsonVersion): DataWriter {
  const [generation, isDraft] = [version.startsWith('1') ? 1 : 2, version === '1.0.0-wd'] as const;
  return async function* (message, { languages } = {}) {
    if (generation === 1) requireOneFlow(message);
    if (generation === 1 && message.withoutValues) throw unsupportedByFormat('have observations without their values');
    // Clients draw the periods in the order in which the structure lists them.
    const periods = await collectPeriods(message);
    const placements = new Map<Flow, ComponentLayout>();
    yield `{"${isDraft ? 'header' : 'meta'}":${JSON.stringify(jsonHeader(message.prepared, message.test))},${isDraft ? '' : '"data":{'}"dataSets":[`;
    for await (const dataSet of message.dataSets) {
      const { flow, action, time } = dataSet;
      const separator = placements.size > 0 ? ',' : '';
      if (!placements.has(flow))
        placements.set(flow, new ComponentLayout(flow, message, generation, periods.get(flow)!));
      const placement = placements.get(flow)!;
      const own = {
        structure: generation === 2 ? [...placements.keys()].indexOf(flow) : undefined,
        links: placement.links,
        // From 2.1 on, Replace drops what an observation leaves out.
        action: action === 'Replace' && version === '2.1.0' && !isWhole(message, dataSet) ? 'Merge' : action,
        [action === 'Delete' ? 'validTo' : 'validFrom']: time?.toISOString(),
      };
      const layout = new Layout(placement, message, action, own.action === 'Merge');
      yield `${separator}\n${JSON.stringify(own).slice(0, -1)},${layout.start()}`;
      yield* writeSeriesInChunks(dataSet, (series) => layout.write(series));
      yield `${layout.end()}}`;
    }
    const structures = [...placements.values()].map((placement) => placement.structure(languages));
    yield generation === 1
      ? `],\n"structure":${JSON.stringify(structures[0])}`
      : `],\n"structures":${JSON.stringify(structures)}`;
    yield isDraft ? '}\n' : '}}\n';
  };
}
