import { makerOf } from '../../model/derivation.js';
import type { Flow } from '../../model/flow.js';
import { withoutPeriods, type Provenance } from '../../model/provenance.js';
import { observationAt, type Observation } from '../../model/series.js';
import { sameValue } from '../../model/value.js';
import { unitOf } from '../../rules/observation-merge.js';
import type { Tables } from '../../store/store.js';
import type { Compared } from '../compare-stored.js';

/**
 * Notes where a file changes the value or the flags of what may be derived, which is loaded from then on.
 * A value that is sent again unchanged stays derived, so that importing an export does not freeze it.
 */
export class Overwrites {
  private readonly periods = new Map<string, Set<number>>();

  constructor(private readonly flow: Flow) {}

  see(batch: readonly Compared[]): void {
    for (const { key, stored, change } of batch) {
      if (!change || stored.observations.length === 0 || !makerOf(this.flow.family?.derivations ?? [], key)) continue;
      const unit = unitOf(this.flow);
      const differs = ({ period, value, attributes }: Observation): boolean => {
        const before = observationAt(stored.observations, period);
        return (
          !!before &&
          (!sameValue(before.value, value) || unit.some((id) => before.attributes.get(id) !== attributes.get(id)))
        );
      };
      const changed = [...change.observations.filter(differs), ...change.deleted];
      if (changed.length > 0) this.periods.set(key.text, new Set(changed.map(({ period }) => period.id)));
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
