import { memoizeByAttributes, type Attributes } from '../../model/data/attributes.js';
import { attributesOf } from '../../model/vintages/block.js';
import type { SeriesRef } from '../../model/families/derivation.js';
import { confidentialityOf } from '../../model/data/flags.js';
import type { Flow } from '../../model/families/flow.js';
import type { Period } from '../../model/data/period.js';
import { observationAt } from '../../model/data/series.js';
import type { SeriesRange } from '../../rules/derive/method.js';
import { flagChange, type FlagChange, type FlagChangeLog } from '../../rules/derive/flags/flag-change.js';
import type { KeyComparison } from '../commit/compare.js';

/** In place of the id of a period. */
const ALL_PERIODS = -Infinity;

type ByPeriod = Map<number, FlagChange[]>;

/** Notes where a commit changes who may see an observation, in either direction: one hidden member fewer can expose the others. */
export class FlagChanges implements FlagChangeLog {
  /** By flow, key and the id of the period. */
  private readonly flows = new Map<string, Map<string, ByPeriod>>();
  /** The flows in which a flag above the series has changed. */
  private readonly withPartialKeys = new Map<string, Flow>();

  see(flow: Flow, batch: readonly Omit<KeyComparison, 'groupAttributes'>[]): void {
    const { structure, label } = flow;
    const circleOf = memoizeByAttributes((attributes: Attributes) => structure.confidentialityOf(attributes));
    for (const { key, stored, change } of batch) {
      // Nothing has been derived from a new series, or from a new observation.
      if (!change || (!key.isPartial && stored.observations.length + stored.deleted.length === 0)) continue;
      for (const [id, code] of change.attributes ?? []) {
        const [was, now] = [confidentialityOf(id, attributesOf(stored).get(id)), confidentialityOf(id, code)];
        if (!structure.isAccessAttribute(id) || was === now) continue;
        this.note({ flow: label, key }, ALL_PERIODS, flagChange(was, now));
        if (key.isPartial) this.withPartialKeys.set(label, flow);
      }
      for (const { period, attributes } of change.observations) {
        const earlier = observationAt(stored.observations, period) ?? observationAt(stored.deleted, period);
        if (!earlier) continue;
        const [was, now] = [circleOf(earlier.attributes), circleOf(attributes)];
        if (was !== now) this.add({ flow: label, key }, period, flagChange(was, now));
      }
    }
  }

  add(series: SeriesRef, { id }: Period, shift: FlagChange): void {
    this.note(series, id, shift);
  }

  within({ series, first, last }: SeriesRange): FlagChange[] {
    const found: FlagChange[] = [];
    for (const periods of this.of(series)) {
      for (const id of first === last ? [ALL_PERIODS, first] : periods.keys())
        if (id === ALL_PERIODS || (first <= id && id <= last)) found.push(...(periods.get(id) ?? []));
    }
    return found;
  }

  hasFlow(label: string): boolean {
    return this.flows.has(label);
  }

  has(series: SeriesRef): boolean {
    return this.of(series).length > 0;
  }

  /** Those of the series itself, and of its partial keys. */
  private of({ flow, key }: SeriesRef): ByPeriod[] {
    const [keys, above] = [this.flows.get(flow), this.withPartialKeys.get(flow)?.structure.partialKeysOf(key)];
    const own = keys?.get(key.text);
    const found = own ? [own] : [];
    return above ? [...found, ...above.flatMap(({ text }) => keys!.get(text) ?? [])] : found;
  }

  private note({ flow, key }: SeriesRef, id: number, shift: FlagChange): void {
    if (!this.flows.has(flow)) this.flows.set(flow, new Map());
    const keys = this.flows.get(flow)!;
    const periods: ByPeriod = keys.get(key.text) ?? new Map<number, FlagChange[]>();
    keys.set(key.text, periods.set(id, [...(periods.get(id) ?? []), shift]));
  }
}
