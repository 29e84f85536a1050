import { findDerivation } from '../../model/families/derivation.js';
import type { Flow } from '../../model/families/flow.js';
import type { Period } from '../../model/data/period.js';
import { withoutPeriods, type Provenance } from '../../model/vintages/provenance.js';
import { valueOf } from '../../model/transmissions/sent-rows.js';
import { observationAt, type Observation } from '../../model/data/series.js';
import type { SentDataflow } from '../../model/transmissions/transmission.js';
import { NOT_SENT, sameValue } from '../../model/data/value.js';
import { attributesReplacedWithValue } from '../../rules/revisions/observation-merge.js';
import type { Tables } from '../../store/store.js';
import type { KeyComparison } from '../commit/compare.js';

/**
 * Notes where a file changes the value or the flags of what may be derived, which is loaded from then on.
 * A series that is sent again unchanged stays derived, so that importing an export does not freeze it. One that has
 * any other value is loaded as far as it is sent: a published index and a derived one agree in their base period.
 */
export class Overrides {
  private readonly periods = new Map<string, Set<number>>();

  private readonly flow: Flow;

  constructor(private readonly sent: SentDataflow) {
    this.flow = sent.flow;
  }

  see(batch: readonly KeyComparison[]): void {
    for (const { key, stored, change } of batch) {
      if (!change || stored.observations.length === 0 || !findDerivation(this.flow.family?.derivations ?? [], key))
        continue;
      const unit = attributesReplacedWithValue(this.flow);
      const before = (period: Period): Observation | undefined => observationAt(stored.observations, period);
      const hasValues = change.observations.some(({ period, value }) => {
        const earlier = before(period);
        return !earlier || !sameValue(earlier.value, value);
      });
      const written = hasValues
        ? (this.sent.keys.get(key.text)?.rows.unpack() ?? []).filter(
            (row) => valueOf(row) !== NOT_SENT && this.sent.actions[row.dataSetIndex] !== 'Delete',
          )
        : change.observations.filter(({ period, attributes }) =>
            unit.some((id) => before(period)!.attributes.get(id) !== attributes.get(id)),
          );
      const changed = [...written, ...change.deleted];
      if (changed.length > 0) this.periods.set(key.text, new Set(changed.map(({ period }) => period!.id)));
    }
  }

  appliedTo(provenances: ReadonlyMap<string, Provenance>): Map<string, Provenance> {
    return new Map(
      [...provenances].map(([key, one]) => [
        key,
        this.periods.has(key) ? withoutPeriods(one, this.periods.get(key)!) : one,
      ]),
    );
  }

  async save({ derived }: Tables): Promise<void> {
    const { label } = this.flow;
    await derived.save(label, this.appliedTo(await derived.of(label, [...this.periods.keys()])));
  }
}
