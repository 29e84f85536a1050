/*
 * Collects the result of deriving one series: its observations, the periods that could not be derived, and the
 * attributes to set. The compilation methods do the arithmetic, and this builder adds OBS_STATUS and OBS_CONF.
 *
 * Example: a method adds the value 12 for 2024-03, and one of its inputs is provisional and confidential. The
 * observation gets OBS_STATUS P and OBS_CONF C. If a value has been reported for 2024-03, nothing is added.
 */

import { Attributes } from '../../model/data/attributes.js';
import { DECIMALS, OBS_STATUS, STATUS, UNIT_IDS } from '../../model/data/flags.js';
import type { PeriodRange } from '../../model/data/period-ranges.js';
import type { Period } from '../../model/data/period.js';
import { describeScale, type Observation } from '../../model/data/series.js';
import { MISSING } from '../../model/data/value.js';
import type { Structure } from '../../model/structures/structure.js';
import type { IndexBase, Provenance } from '../../model/vintages/provenance.js';
import { InheritedFlag, obsConfFromFlags, type InputSeries } from './input-series.js';

/** The reason why a range of periods could not be derived. Without `first` and `last`, it covers the whole series. */
export interface NotDerived {
  readonly reason: string;
  readonly first?: Period;
  last?: Period;
}

/** Returns the id of the DSD's observation-level confidentiality attribute, which is OBS_CONF in most DSDs. */
export function obsConfId(structure: Structure): string | undefined {
  return structure.confidentialityIds.find((id) => !structure.attribute(id)!.level);
}

/** Collects what a method derives for one series. It skips the periods that have a reported value. */
export class DerivedSeriesBuilder {
  readonly observations: Observation[] = [];
  /** What could not be derived, and why. */
  readonly gaps: NotDerived[] = [];
  /** The series and group attributes to set, by id. An empty text deletes the attribute. */
  readonly edits = new Map<string, string>();
  /** The base, if the series is an index that has been chained from a base period. */
  base: IndexBase | undefined;
  /** For an index: the range from the earliest to the latest period that it has ever been chained from. */
  anchors: PeriodRange | undefined;
  private isKeptWithoutValues = false;
  /** The attributes of the last value added. Consecutive values mostly have the same, and then share the object. */
  private last: { status: string; flags: number; attributes: Attributes } | undefined;

  constructor(
    private readonly structure: Structure,
    /** The stored series with only its reported values, which override derived ones. */
    readonly reported: InputSeries,
    /** What the previous compilation recorded about the series. */
    readonly provenance: Provenance | undefined,
    /** Returns whether UNIT and UNIT_MULT may change: all values of the series that share them must be derived. */
    private readonly mayChangeUnit: () => boolean,
  ) {
    this.anchors = provenance?.anchors;
  }

  /** Whether the series exists after this compilation. */
  get exists(): boolean {
    return this.isKeptWithoutValues || this.observations.length + this.reported.observations.length > 0;
  }

  /** Keeps an attribute that a compiler has set. The series then goes on existing, even if no value can be derived. */
  keepAttribute(id: string, text: string): void {
    this.edits.set(id, text);
    this.isKeptWithoutValues = true;
  }

  /** Records a period from which the index is chained, by widening `anchors` to include it. */
  addAnchor({ id }: Period): void {
    const [first, last] = this.anchors ?? [id, id];
    this.anchors = [Math.min(first, id), Math.max(last, id)];
  }

  /**
   * Adds a derived value. Calls must come in order of time, and `flags` holds the inputs' `InheritedFlag` bits.
   * A value that is not finite is stored as missing, with OBS_STATUS L unless `status` is M.
   */
  addValue(period: Period, value: number, flags: number, status: string = STATUS.normal): void {
    if (this.reported.at(period)) return;
    const isKnown = Number.isFinite(value);
    if (isKnown && flags & InheritedFlag.provisional) status = STATUS.provisional;
    if (!isKnown && status !== STATUS.cannotExist) status = STATUS.notCollected;
    if (this.last?.status !== status || this.last.flags !== flags)
      this.last = {
        status,
        flags,
        attributes: Attributes.of([
          [OBS_STATUS, status],
          [obsConfId(this.structure)!, obsConfFromFlags(flags)],
        ]),
      };
    const { attributes } = this.last;
    // Adding zero turns -0 into 0.
    this.observations.push({ period, value: isKnown ? value + 0 : MISSING, attributes });
  }

  /**
   * Records why a period could not be derived or, without a period, why the whole series could not.
   * Consecutive periods with the same reason become one entry.
   */
  addGap(period: Period | undefined, reason: string): void {
    if (period && this.reported.at(period)) return;
    const previous = this.gaps.at(-1);
    if (period && previous?.reason === reason && previous.last?.next.id === period.id) previous.last = period;
    else this.gaps.push({ reason, first: period, last: period });
  }

  /** Returns whether the inputs that exist agree in UNIT and UNIT_MULT. If they do not, it records a gap. */
  checkSameUnit(inputs: readonly InputSeries[]): boolean {
    const scales = new Set(inputs.filter(({ exists }) => exists).map(({ attributes }) => describeScale(attributes)));
    if (scales.size > 1) this.addGap(undefined, `Its inputs are on different scales: ${[...scales].join('; ')}.`);
    return scales.size <= 1;
  }

  /**
   * Gives the result the UNIT and UNIT_MULT of its inputs, and their DECIMALS if it has none. Returns false if no input
   * exists, if the inputs' units differ, or if the result has another unit that may not change.
   */
  inheritUnit(inputs: readonly InputSeries[]): boolean {
    const inherited = inputs.find(({ exists }) => exists)?.attributes;
    if (!inherited || !this.checkSameUnit(inputs)) return false;
    const own = this.reported.attributes;
    if (UNIT_IDS.some((id) => own.has(id) && own.get(id) !== inherited.get(id)) && !this.mayChangeUnit()) {
      this.addGap(undefined, `It has ${describeScale(own)}, and its inputs have ${describeScale(inherited)}.`);
      return false;
    }
    for (const id of own.has(DECIMALS) ? UNIT_IDS : [...UNIT_IDS, DECIMALS])
      if (inherited.has(id)) this.edits.set(id, inherited.get(id)!);
    return true;
  }
}
