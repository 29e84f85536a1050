/*
 * Takes vintage locks over from another gateway. A compiler's history or delta gives a locked observation under the
 * flag of its lock, and later in the same file as it stands (see rules/query/locks-for-mirrors.ts). A file is one
 * commit, so the stricter flag is never stored. It locks the vintages that this gateway has from earlier files instead.
 *
 * For example, this gateway has served 10 for June. A file has June with OBS_CONF C, and then June as 12 with OBS_CONF
 * F. The 12 is free, and the 10 is hidden for good.
 */
import { EMBARGO } from '../../model/data/embargo.js';
import { Confidentiality } from '../../model/data/flags.js';
import type { Period } from '../../model/data/period.js';
import { observationAt, type Observation } from '../../model/data/series.js';
import type { SentDataflow } from '../../model/transmissions/transmission.js';
import type { Block } from '../../model/vintages/block.js';
import { addVintageLocks, type Provenance, type VintageLock } from '../../model/vintages/provenance.js';
import { findLastReplacements } from '../../rules/derive/flags/past-vintages.js';
import { splitIntoBatches } from '../../store/batches.js';
import type { Tables } from '../../store/store.js';
import type { ChangeBatch, KeyChange } from '../commit/change-source.js';
import type { CommitContext, CommitStep } from '../commit/step.js';
import { saveVintageLocks } from './save-locks.js';

const SERIES_PER_BATCH = 250;

/**
 * The commit step that locks the earlier vintages of the observations which a compiler's file has flagged and freed.
 */
export class ImportedLocks implements CommitStep {
  /** The level of each lock, by the label of the flow, the series key and the period. */
  private readonly levels = new Map<string, Map<string, Map<Period, Confidentiality>>>();

  constructor(private readonly commit: CommitContext) {}

  observe({ origin, flow, keys }: ChangeBatch): void {
    const { context, sent: dataflows } = this.commit.source;
    if (origin !== 'sent' || context.sender.role !== 'compiler') return;
    const sent = dataflows.find((dataflow) => dataflow.flow === flow)!;
    if (sent.actions.length < 2) return;
    for (const keyChange of keys) {
      const levels = findOverwrittenFlags(sent, keyChange);
      if (levels.size === 0) continue;
      if (!this.levels.has(flow.label)) this.levels.set(flow.label, new Map());
      this.levels.get(flow.label)!.set(keyChange.key.text, levels);
    }
  }

  async save(tables: Tables): Promise<void> {
    const commitId = this.commit.baseCommitId + 1;
    for (const [flow, byKey] of this.levels) {
      for (const keys of splitIntoBatches([...byKey.keys()], SERIES_PER_BATCH)) {
        const logOf = await tables.blocks.logs(flow, keys);
        const stored = await tables.derived.of(flow, keys);
        const provenances = new Map<string, Provenance>();
        for (const key of keys) {
          // The current version stays as the file leaves it, so a lock reaches up to the commit that has brought it.
          const replacements = findLastReplacements(logOf(key));
          const locks = [...byKey.get(key)!].flatMap(([{ id }, level]): VintageLock[] =>
            replacements.has(id) ? [[id, replacements.get(id)!, level, commitId]] : [],
          );
          const provenance = stored.get(key) ?? { commitId, runs: [], ever: [] };
          if (locks.length > 0) provenances.set(key, addVintageLocks(provenance, locks));
        }
        await saveVintageLocks(tables, flow, commitId, provenances);
      }
    }
  }
}

/**
 * Finds the stored periods for which a file has a stricter flag than the one that it leaves, with that flag's level.
 */
function findOverwrittenFlags(
  { flow: { structure }, keys, actions }: SentDataflow,
  { key, stored, change }: KeyChange,
): Map<Period, Confidentiality> {
  const levels = new Map<Period, Confidentiality>();
  if (stored.observations.length + stored.deleted.length === 0) return levels;
  for (const { period, attributes, dataSetIndex } of keys.get(key.text)?.rows.unpack() ?? []) {
    if (!period || actions[dataSetIndex] === 'Delete') continue;
    // An embargo is meant to end, so it locks nothing. For the same reason, it is no substitute for a lock.
    const isLasting = (_: string, code: string): boolean => code !== EMBARGO.plain || !structure.embargoTime;
    const level = structure.flagLevelOf(attributes.filter(isLasting));
    const before = level > (levels.get(period) ?? Confidentiality.free) && findVersion(stored, period);
    if (!before) continue;
    const after = (change && findVersion(change, period)) ?? before;
    if (level > structure.flagLevelOf(after.attributes) || structure.awaitsEmbargoEnd(after.attributes))
      levels.set(period, level);
  }
  return levels;
}

function findVersion({ observations, deleted }: Block, period: Period): Observation | undefined {
  return observationAt(observations, period) ?? observationAt(deleted, period);
}
