/*
 * Checks the table `derived_series` against the change log and the commits. That table decides which values the next
 * compilation may overwrite, and which old vintages stay hidden. The check needs no family files.
 *
 * For example, if the row of a series of transactions is lost, `compile` takes its values for sent ones and no longer
 * revises or hides them. The log shows that a compilation wrote those values, so the missing row is reported.
 */
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { checkProvenance } from '../../rules/derive/check-provenance.js';
import { splitIntoBatches } from '../../store/batches.js';
import { DamagedBlockError } from '../../store/blocks/codec.js';
import type { Tables } from '../../store/store.js';

const KEYS_PER_BATCH = 200;

/** The store knows a compilation only by the start of its receipt's note and of the report that is kept as its file. */
const COMPILATION_NOTE = 'Compilation of ';
const COMPILATION_REPORT = /^Compilation of (\S+) from the data as of \S+ Not derived:\n/;
const REPORT_START_BYTES = 1000;

/** A fault of one derived series' record. `ProvenanceFault` explains `isStale`. */
export interface DerivedFault {
  readonly message: string;
  readonly isStale: boolean;
}

/** Yields a fault for each series whose record is wrong or missing. The store may be in use meanwhile. */
export async function* verifyDerivedSeries(tables: Tables): AsyncGenerator<DerivedFault> {
  const { blocks, derivedCheck, ledger } = tables;
  const compilations = new Compilations(tables);
  await compilations.readUpTo((await ledger.head()).commit.id);
  for (const flow of new Set([...(await derivedCheck.flows()), ...compilations.byFlow.keys()])) {
    const [firstCompilation] = compilations.byFlow.get(flow) ?? [];
    const changedKeys = firstCompilation === undefined ? [] : await blocks.keysChanged(flow, firstCompilation - 1);
    const keys = [...new Set([...(await derivedCheck.keys(flow)), ...changedKeys])].sort();
    for (const batch of splitIntoBatches(keys, KEYS_PER_BATCH)) {
      const { commitId, jsonByKey } = await derivedCheck.read(flow, batch);
      await compilations.readUpTo(commitId);
      const compilationIds = (compilations.byFlow.get(flow) ?? []).filter((id) => id <= commitId);
      const logOf = await blocks.logs(flow, batch, { upTo: commitId });
      for (const key of batch) {
        try {
          const fault = checkProvenance(jsonByKey.get(key), logOf(key), compilationIds, commitId);
          if (!fault) continue;
          const message = `The record of the derived series ${flow} ${key} ${fault.problem}.`;
          yield { message, isStale: fault.isStale ?? false };
        } catch (error) {
          // The check of the blocks has reported a damaged log already.
          if (!(error instanceof DamagedBlockError)) throw error;
        }
      }
    }
  }
}

/** Finds the commits that are compilations. */
class Compilations {
  /** The ids of the commits, oldest first, by the label of the compiled flow. */
  readonly byFlow = new Map<string, number[]>();
  private lastCommitId = 0;

  constructor(private readonly tables: Tables) {}

  /** Makes sure that all compilations up to a commit are known. */
  async readUpTo(headId: number): Promise<void> {
    if (headId <= this.lastCommitId) return;
    const candidates = await this.tables.derivedCheck.commitsWithNote(COMPILATION_NOTE, this.lastCommitId);
    for (const { commitId, transmissionId } of candidates.filter(({ commitId }) => commitId <= headId)) {
      const flow = COMPILATION_REPORT.exec(await this.readStartOfFile(transmissionId))?.[1];
      if (flow === undefined) continue;
      if (!this.byFlow.has(flow)) this.byFlow.set(flow, []);
      this.byFlow.get(flow)!.push(commitId);
    }
    this.lastCommitId = headId;
  }

  /** A file that cannot be decompressed counts as empty. The check of the files reports it. */
  private async readStartOfFile(transmissionId: number): Promise<string> {
    const parts = this.tables.transmissions.file(transmissionId);
    const first = await parts.next();
    if (first.done) return '';
    return promisify(gunzip)(first.value).then(
      (bytes) => bytes.toString('utf8', 0, REPORT_START_BYTES),
      () => '',
    );
  }
}
