import { memoizeByAttributes, type Attributes } from '../../model/data/attributes.js';
import { awaitsEmbargoEnd } from '../../model/data/embargo.js';
import { confidentialityOf } from '../../model/data/flags.js';
import type { Period } from '../../model/data/period.js';
import { observationAt } from '../../model/data/series.js';
import type { SeriesRef } from '../../model/families/derivation.js';
import type { Flow } from '../../model/families/flow.js';
import { attributesOf } from '../../model/vintages/block.js';
import {
  compareFlags,
  type FlagChange,
  type FlagChangeLog,
  type FlagState,
} from '../../rules/derive/flags/flag-change.js';
import type { SeriesRange } from '../../rules/derive/method.js';
import type { ChangeBatch } from '../commit/change-source.js';

/** This stands in for a period's id where a flag above the observation changes, such as AVAILABILITY. */
const ALL_PERIODS = -Infinity;

type ChangesByPeriodId = Map<number, FlagChange[]>;

/**
 * Records where a commit changes who may see an observation. Relaxed flags are recorded as well as stricter ones: if
 * one of three confidential countries becomes free, the euro-area total no longer protects the other two.
 */
export class FlagChanges implements FlagChangeLog {
  /** By the label of the flow, and by series key or partial key. */
  private readonly flows = new Map<string, Map<string, ChangesByPeriodId>>();
  /** The flows in which a flag has changed on a partial key, by label. */
  private readonly flowsWithPartialKeys = new Map<string, Flow>();

  /** Records the flag changes in a batch, and tells whether there were any. */
  addBatch({ flow, keys }: ChangeBatch): boolean {
    const { structure, label } = flow;
    const stateOf = memoizeByAttributes((attributes: Attributes): FlagState => ({
      level: structure.confidentialityOf(attributes),
      isEmbargoed: structure.awaitsEmbargoEnd(attributes),
    }));
    let found = false;
    for (const { key, stored, change } of keys) {
      // Nothing can have been derived from a series or an observation that is new, so those are passed over.
      if (!change || (!key.isPartial && stored.observations.length + stored.deleted.length === 0)) continue;
      for (const [id, code] of change.attributes ?? []) {
        if (!structure.isAccessAttribute(id)) continue;
        const flagChange = compareFlags(stateOfCode(id, attributesOf(stored).get(id)), stateOfCode(id, code));
        if (!flagChange) continue;
        this.record({ flow: label, key }, ALL_PERIODS, flagChange);
        if (key.isPartial) this.flowsWithPartialKeys.set(label, flow);
        found = true;
      }
      for (const { period, attributes } of change.observations) {
        const earlier = observationAt(stored.observations, period) ?? observationAt(stored.deleted, period);
        const flagChange = earlier && compareFlags(stateOf(earlier.attributes), stateOf(attributes));
        if (!flagChange) continue;
        this.add({ flow: label, key }, period, flagChange);
        found = true;
      }
    }
    return found;
  }

  add(series: SeriesRef, period: Period, change: FlagChange): void {
    this.record(series, period.id, change);
  }

  within({ series, first, last }: SeriesRange): FlagChange[] {
    const found: FlagChange[] = [];
    for (const periods of this.changesOf(series)) {
      for (const id of first === last ? [ALL_PERIODS, first] : periods.keys())
        if (id === ALL_PERIODS || (first <= id && id <= last)) found.push(...(periods.get(id) ?? []));
    }
    return found;
  }

  hasFlow(label: string): boolean {
    return this.flows.has(label);
  }

  hasSeries(series: SeriesRef): boolean {
    return this.changesOf(series).length > 0;
  }

  /** Returns the changes of the series itself, and those of its partial keys. */
  private changesOf({ flow, key }: SeriesRef): ChangesByPeriodId[] {
    const byKey = this.flows.get(flow);
    const own = byKey?.get(key.text);
    const found = own ? [own] : [];
    const partialKeys = this.flowsWithPartialKeys.get(flow)?.structure.partialKeysOf(key);
    return partialKeys ? [...found, ...partialKeys.flatMap(({ text }) => byKey!.get(text) ?? [])] : found;
  }

  private record({ flow, key }: SeriesRef, periodId: number, change: FlagChange): void {
    if (!this.flows.has(flow)) this.flows.set(flow, new Map());
    const byKey = this.flows.get(flow)!;
    const periods: ChangesByPeriodId = byKey.get(key.text) ?? new Map<number, FlagChange[]>();
    byKey.set(key.text, periods.set(periodId, [...(periods.get(periodId) ?? []), change]));
  }
}

function stateOfCode(id: string, code: string | undefined): FlagState {
  return { level: confidentialityOf(id, code), isEmbargoed: awaitsEmbargoEnd(code) };
}
