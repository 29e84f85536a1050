/*
 * An override is a value that someone has sent in place of a derived one. `compile` leaves it alone until it is
 * deleted.
 *
 * - If a file adds or changes one value of a derived series, all of the file's values for that series become overrides.
 *   For example, a published index and a derived one both have 100 in their base period. That value is unchanged, but
 *   it belongs to the published index from now on.
 * - If a file changes only flags, just the observations with new flags become overrides.
 * - If a file changes nothing, the series stays derived. So importing an export does not freeze the derived series.
 */
import { observationAt } from '../../model/data/series.js';
import { NOT_SENT, sameValue } from '../../model/data/value.js';
import { findDerivation } from '../../model/families/derivation.js';
import type { Flow } from '../../model/families/flow.js';
import { sentValueOf } from '../../model/transmissions/sent-rows.js';
import type { SentDataflow } from '../../model/transmissions/transmission.js';
import type { Block, Vintage } from '../../model/vintages/block.js';
import { withoutPeriods, type Provenance } from '../../model/vintages/provenance.js';
import { attributesReplacedWithValue } from '../../rules/revisions/observation-merge.js';
import { splitIntoBatches } from '../../store/batches.js';
import type { Tables } from '../../store/store.js';
import type { ChangeBatch } from '../commit/change-source.js';
import type { CommitContext, CommitStep, StoreReader } from '../commit/step.js';

const KEYS_PER_BATCH = 500;

/**
 * The commit step that takes the observations which a file overrides or deletes out of the record of derived periods.
 */
export class Overrides implements CommitStep {
  /** The ids of the periods that stop being derived, by the label of the flow and the series key. */
  private readonly periodIds = new Map<string, Map<string, Set<number>>>();
  /** The keys of the other stored series that the file changes, which today's family files do not derive. */
  private readonly otherKeys = new Map<Flow, string[]>();

  constructor(private readonly commit: CommitContext) {}

  observe({ origin, flow, keys }: ChangeBatch): void {
    if (origin !== 'sent') return;
    for (const { key, stored, change } of keys) {
      if (!change || stored.observations.length === 0) continue;
      if (flow.family && findDerivation(flow.family.derivations, key)) this.addChange(flow, key.text, stored, change);
      else if (this.otherKeys.has(flow)) this.otherKeys.get(flow)!.push(key.text);
      else this.otherKeys.set(flow, [key.text]);
    }
  }

  async save(tables: Tables): Promise<void> {
    for (const [flow, keys] of this.otherKeys) await this.addFormerlyDerived(tables, flow, keys);
    for (const [flow, byKey] of this.periodIds)
      await tables.derived.save(flow, await this.provenancesAfterCommit(tables, flow, [...byKey.keys()]));
  }

  /** Returns the provenance of some series of a flow, as it will be once this commit's overrides have been saved. */
  async provenancesAfterCommit(
    { derived }: Pick<StoreReader, 'derived'>,
    flow: string,
    keys: readonly string[],
  ): Promise<Map<string, Provenance>> {
    const provenances = await derived.of(flow, keys);
    for (const [key, provenance] of provenances) {
      const ids = this.periodIds.get(flow)?.get(key);
      if (ids) provenances.set(key, withoutPeriods(provenance, ids));
    }
    return provenances;
  }

  private addChange(flow: Flow, key: string, stored: Vintage, change: Block): void {
    const sent = this.commit.source.sent.find((dataflow) => dataflow.flow === flow)!;
    const ids = [...overriddenPeriodIds(sent, key, stored, change), ...change.deleted.map(({ period }) => period.id)];
    if (ids.length === 0) return;
    if (!this.periodIds.has(flow.label)) this.periodIds.set(flow.label, new Map());
    this.periodIds.get(flow.label)!.set(key, new Set(ids));
  }

  /**
   * Adds the changes to series that were derived under other family files. Otherwise the next compilation would take
   * the sent values for its own, and overwrite or delete them. Such series are rare, so their changes are read from the
   * log.
   */
  private async addFormerlyDerived({ derived, blocks }: Tables, flow: Flow, keys: readonly string[]): Promise<void> {
    if (keys.length > KEYS_PER_BATCH && !(await derived.hasAny(flow.label))) return;
    const derivedKeys = [...(await derived.of(flow.label, keys)).keys()];
    for (const batch of splitIntoBatches(derivedKeys, KEYS_PER_BATCH)) {
      const logOf = await blocks.logs(flow.label, batch, { after: this.commit.baseCommitId });
      for (const key of batch) for (const { change } of logOf(key)) this.addChange(flow, key, change.before!, change);
    }
  }
}

function overriddenPeriodIds(sent: SentDataflow, key: string, stored: Vintage, change: Block): number[] {
  const changesValue = change.observations.some(({ period, value }) => {
    const earlier = observationAt(stored.observations, period);
    return !earlier || !sameValue(earlier.value, value);
  });
  if (changesValue) {
    const rows = sent.keys.get(key)?.rows.unpack() ?? [];
    return rows
      .filter((row) => sentValueOf(row) !== NOT_SENT && sent.actions[row.dataSetIndex] !== 'Delete')
      .map(({ period }) => period!.id);
  }
  const flagIds = attributesReplacedWithValue(sent.flow);
  return change.observations
    .filter(({ period, attributes }) => {
      const earlier = observationAt(stored.observations, period)!;
      return flagIds.some((id) => earlier.attributes.get(id) !== attributes.get(id));
    })
    .map(({ period }) => period.id);
}
