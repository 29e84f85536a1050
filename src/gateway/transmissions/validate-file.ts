import { callerWithRole } from '../../model/access/caller.js';
import type { Limits } from '../../model/limits.js';
import type { DataMessage } from '../../model/queries/message.js';
import type { Artefact } from '../../model/structures/artefact.js';
import type { Finding } from '../../model/transmissions/findings.js';
import { zeroCounts, type Receipt } from '../../model/transmissions/receipt.js';
import type { ReadingOptions } from '../../model/transmissions/transmission.js';
import { EMPTY_BLOCK } from '../../model/vintages/block.js';
import { buildDataSetsAsSent } from '../../rules/query/as-sent.js';
import { Catalogue } from '../catalogue.js';
import { preview } from '../commit/commit.js';
import { compareWithStore } from '../commit/compare.js';
import type { CommitStepFactory, StoreReader } from '../commit/step.js';
import { loadFamilies } from '../families/load.js';
import type { FileSource } from '../files/file-source.js';
import { parseTransmission } from './parse.js';

/** Creates a store that holds nothing. The comparison reads it for each batch, so that is where an abort stops it. */
function createEmptyStore(signal: AbortSignal | undefined): StoreReader {
  const statesAt: StoreReader['blocks']['statesAt'] = () => {
    signal?.throwIfAborted();
    return Promise.resolve(() => EMPTY_BLOCK);
  };
  return {
    blocks: { keys: () => Promise.resolve([]), statesAt, logsSince: () => Promise.resolve(() => []) },
    findings: { activeFindings: () => Promise.resolve([]) },
    derived: { of: () => Promise.resolve(new Map()) },
  };
}

/** How to read a file that is validated or converted without a store. */
export interface ValidationOptions extends ReadingOptions {
  /** The structures that the user has given, in addition to the built-in ones. */
  readonly structures: readonly Artefact[];
  /** A folder of family files that add to, or replace, the built-in ones. */
  readonly families?: string;
  /** The gateway's commit steps, whose checks are run on the file. */
  readonly steps: readonly CommitStepFactory[];
  readonly limits: Limits;
  readonly now: Date;
  /** Stops the checks that run after the file has been read. */
  readonly signal?: AbortSignal;
}

/** The parts of a receipt that follow from the file alone, without stored data. */
export interface FileReport extends Pick<Receipt, 'status' | 'flows' | 'sha256' | 'unlistedFindings'> {
  readonly counts: { readonly series: number; readonly observations: number };
  readonly findings: readonly Finding[];
}

/**
 * Applies the structure rules and the quality checks to a file, as if a compiler sent it to an empty store.
 * If the file is valid, `message` returns its data as they were sent, for conversion to another format.
 */
export async function validateFile(
  file: FileSource,
  options: ValidationOptions,
): Promise<{ report: FileReport; message: () => DataMessage }> {
  const { limits, now } = options;
  const definitions = await loadFamilies(options.families);
  const structures = options.structures.map((artefact) => ({ artefact, replaces: false }));
  const knownFlows = new Catalogue(definitions, structures).flowsAndStructures;
  const parsed = await parseTransmission(file, knownFlows, limits, {
    ...options,
    keepFile: false,
    isWithoutStore: true,
  });
  const { findings, sha256 } = parsed;
  const counts = zeroCounts();
  const source = compareWithStore(parsed.flows, {
    sender: callerWithRole('compiler'),
    receivedAt: now,
    findings,
    counts,
  });
  const environment = {
    steps: options.steps,
    flows: knownFlows,
    derivations: definitions.derivations,
    clock: () => now,
  };
  await preview(createEmptyStore(options.signal), 0, source, environment);
  // This warning is about attributes of observations that are not stored, which cannot be known without a store.
  findings.removeWarnings('no-observation');

  const flows = parsed.flows.map(({ flow }) => flow);
  const report: FileReport = {
    status: findings.hasErrors ? 'rejected' : 'accepted',
    flows: flows.map(({ identity }) => identity.id),
    sha256,
    counts: { series: counts.series, observations: counts.observations },
    ...findings.list(),
  };
  const message = (): DataMessage => {
    const dataSets = buildDataSetsAsSent(parsed, now, findings);
    const hasChanges = dataSets.length > flows.length || dataSets.some(({ action }) => action === 'Delete');
    const { testLine, embargo } = parsed;
    return { prepared: now, test: testLine !== undefined, embargo, flows, detail: 'full', hasChanges, dataSets };
  };
  return { report, message };
}
