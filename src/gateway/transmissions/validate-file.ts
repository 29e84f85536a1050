import type { Artefact } from '../../model/structures/artefact.js';
import { NO_BLOCK } from '../../model/vintages/block.js';
import type { Finding } from '../../model/transmissions/findings.js';
import type { Limits } from '../../model/limits.js';
import type { DataMessage } from '../../model/queries/message.js';
import { callerWithRole } from '../../model/access/caller.js';
import { noCounts, type Receipt } from '../../model/transmissions/receipt.js';
import type { ReadingOptions } from '../../model/transmissions/transmission.js';
import { dataSetsOf } from '../../rules/query/as-sent.js';
import { Catalogue } from '../catalogue.js';
import { preview } from '../commit/commit.js';
import { loadFamilies } from '../families/load.js';
import type { FileSource } from '../files/file-source.js';
import { parseTransmission } from './parse.js';
import type { CheckedStore } from '../quality/reconcile-findings.js';

const NOTHING_STORED: CheckedStore = {
  blocks: { keys: () => Promise.resolve([]), statesAt: () => Promise.resolve(() => NO_BLOCK) },
  findings: { activeFindings: () => Promise.resolve([]) },
  derived: { of: () => Promise.resolve(new Map()) },
};

export interface ValidationOptions extends ReadingOptions {
  /** Artefacts that add to the shipped ones. */
  readonly structures: readonly Artefact[];
  readonly families?: string;
  readonly limits: Limits;
  readonly now: Date;
}

/** The parts of a receipt that a file alone decides. */
export interface ValidationReport extends Pick<Receipt, 'status' | 'flows' | 'sha256' | 'unlistedFindings'> {
  readonly counts: { readonly series: number; readonly observations: number };
  readonly findings: readonly Finding[];
}

/** Applies the structure rules and the quality checks to a file alone. If it keeps the rules, `message` gives its data as they were sent. */
export async function validateFile(
  file: FileSource,
  options: ValidationOptions,
): Promise<{ verdict: ValidationReport; message: () => DataMessage }> {
  const { limits, now } = options;
  const catalogue = new Catalogue(
    await loadFamilies(options.families),
    options.structures.map((artefact) => ({ artefact, replaces: false })),
  );
  const parsed = await parseTransmission(file, catalogue.flowsAndStructures, limits, { ...options, keep: false });
  const { findings, sha256 } = parsed;
  const counts = noCounts();
  await preview(NOTHING_STORED, 0, parsed.flows, {
    sender: callerWithRole('compiler'),
    receivedAt: now,

    findings,
    counts,
  });
  // Whether an observation is stored, only a store can say.
  findings.forget('no-observation');

  const flows = parsed.flows.map(({ flow }) => flow);
  const verdict: ValidationReport = {
    status: findings.hasErrors ? 'rejected' : 'accepted',
    flows: flows.map(({ identity }) => identity.id),
    sha256,
    counts: { series: counts.series, observations: counts.observations },
    ...findings.list(),
  };
  const message = (): DataMessage => {
    const dataSets = dataSetsOf(parsed, now, findings);
    const hasChanges = dataSets.length > flows.length || dataSets.some(({ action }) => action === 'Delete');
    return { prepared: now, test: parsed.testLine !== undefined, flows, detail: 'full', hasChanges, dataSets };
  };
  return { verdict, message };
}
