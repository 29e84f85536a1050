/*
 * An override is a value that someone has sent in place of a derived one. `compile` leaves it alone until it is deleted.
 *
 * - If a file adds or changes one value of a derived series, all of the file's values for that series become overrides.
 *   For example, a published index and a derived one both have 100 in their base period. That value is unchanged, but it
 *   belongs to the published index from now on.
 * - If a file changes only flags, just the observations with new flags become overrides.
 * - If a file changes nothing, the series stays derived. So importing an export does not freeze the derived series.
 */
import { observationAt } from '../../model/data/series.js';
import { NOT_SENT, sameValue } from '../../model/data/value.js';
import { findDerivation } from '../../model/families/derivation.js';
import { sentValueOf } from '../../model/transmissions/sent-rows.js';
import type { SentDataflow } from '../../model/transmissions/transmission.js';
import type { Block } from '../../model/vintages/block.js';
import { withoutPeriods, type Provenance } from '../../model/vintages/provenance.js';
import { attributesReplacedWithValue } from '../../rules/revisions/observation-merge.js';
import type { Tables } from '../../store/store.js';
import type { ChangeBatch } from '../commit/change-source.js';
import type { CommitContext, CommitStep, StoreReader } from '../commit/step.js';

/** The commit step that takes the observations which a file overrides or deletes out of the record of derived periods. */
export class Overrides implements CommitStep {
  /** The ids of the periods that stop being derived, by the label of the flow and the series key. */
  private readonly periodIds = new Map<string, Map<string, Set<number>>>();

  constructor(private readonly commit: CommitContext) {}

  observe({ origin, flow, keys }: ChangeBatch): void {
    if (origin !== 'sent' || !flow.family) return;
    for (const { key, stored, change } of keys) {
      if (!change || stored.observations.length === 0 || !findDerivation(flow.family.derivations, key)) continue;
      const sent = this.commit.source.sent.find((dataflow) => dataflow.flow === flow)!;
      const ids = [
        ...overriddenPeriodIds(sent, key.text, stored, change),
        ...change.deleted.map(({ period }) => period.id),
      ];
      if (ids.length === 0) continue;
      if (!this.periodIds.has(flow.label)) this.periodIds.set(flow.label, new Map());
      this.periodIds.get(flow.label)!.set(key.text, new Set(ids));
    }
  }

  async save(tables: Tables): Promise<void> {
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
}

function overriddenPeriodIds(sent: SentDataflow, key: string, stored: Block, change: Block): number[] {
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
