import { Attributes } from '../../model/data/attributes.js';
import { DECIMALS, OBS_CONF_BY_LEVEL, OBS_STATUS, STATUS, UNIT_IDS } from '../../model/data/flags.js';
import type { Period } from '../../model/data/period.js';
import type { IndexBase, Provenance } from '../../model/vintages/provenance.js';
import type { PeriodRange } from '../../model/data/period-ranges.js';
import { scaleOf, type Observation } from '../../model/data/series.js';
import type { Structure } from '../../model/structures/structure.js';
import { MISSING } from '../../model/data/value.js';
import { confidentialityFromFlags, InheritedFlag, type InputSeries } from './input-series.js';

/** Why some periods in a row, or a whole series, have no value. */
export interface NotDerived {
  readonly reason: string;
  readonly first?: Period;
  last?: Period;
}

/** The id of the confidentiality flag that derived values get. */
export function obsConfId(structure: Structure): string | undefined {
  return structure.flags.find((id) => !structure.attribute(id)!.level);
}

/** Collects what a recipe makes of one series. A period that has a loaded value is passed over. */
export class DerivedSeriesBuilder {
  readonly observations: Observation[] = [];
  readonly shortfalls: NotDerived[] = [];
  /** What is to be set above the observation. An empty text deletes. */
  readonly edits = new Map<string, string>();
  base: IndexBase | undefined;
  anchors: PeriodRange | undefined;
  private isKept = false;
  private last: { status: string; traits: number; attributes: Attributes } | undefined;

  constructor(
    private readonly structure: Structure,
    /** The stored series, without what is derived in it. */
    readonly loaded: InputSeries,
    readonly provenance: Provenance | undefined,
    /** Whether all values on the series' scale, those of its siblings too, are derived, so that it may change. */
    private readonly mayChangeUnit: () => boolean,
  ) {
    this.anchors = provenance?.anchors;
  }

  get exists(): boolean {
    return this.isKept || this.observations.length + this.loaded.observations.length > 0;
  }

  /** Keeps what a compiler has set, and the series with it, even if no value comes of it. */
  keep(id: string, text: string): void {
    this.edits.set(id, text);
    this.isKept = true;
  }

  anchorAt({ id }: Period): void {
    const [first, last] = this.anchors ?? [id, id];
    this.anchors = [Math.min(first, id), Math.max(last, id)];
  }

  /** In order of time. What is not finite becomes a missing value. */
  addValue(period: Period, value: number, traits: number, status: string = STATUS.normal): void {
    if (this.loaded.at(period)) return;
    const isKnown = Number.isFinite(value);
    if (isKnown && traits & InheritedFlag.provisional) status = STATUS.provisional;
    if (!isKnown && status !== STATUS.cannotExist) status = STATUS.notCollected;
    if (this.last?.status !== status || this.last.traits !== traits)
      this.last = {
        status,
        traits,
        attributes: Attributes.of([
          [OBS_STATUS, status],
          [obsConfId(this.structure)!, OBS_CONF_BY_LEVEL[confidentialityFromFlags(traits)]],
        ]),
      };
    const { attributes } = this.last;
    // Adding zero leaves no negative zero.
    this.observations.push({ period, value: isKnown ? value + 0 : MISSING, attributes });
  }

  addGap(period: Period | undefined, reason: string): void {
    if (period && this.loaded.at(period)) return;
    const last = this.shortfalls.at(-1);
    if (period && last?.reason === reason && last.last?.next.id === period.id) last.last = period;
    else this.shortfalls.push({ reason, first: period, last: period });
  }

  /** Whether some series are on one scale. */
  checkSameUnit(tracks: readonly InputSeries[]): boolean {
    const scales = new Set(tracks.filter(({ exists }) => exists).map(({ attributes }) => scaleOf(attributes)));
    if (scales.size > 1) this.addGap(undefined, `Its inputs are on different scales: ${[...scales].join('; ')}.`);
    return scales.size <= 1;
  }

  /** Gives the result the scale of its inputs, and returns whether that can be done. */
  takeScaleOf(tracks: readonly InputSeries[]): boolean {
    const model = tracks.find(({ exists }) => exists)?.attributes;
    if (!model || !this.checkSameUnit(tracks)) return false;
    const own = this.loaded.attributes;
    if (UNIT_IDS.some((id) => own.has(id) && own.get(id) !== model.get(id)) && !this.mayChangeUnit()) {
      this.addGap(undefined, `It has ${scaleOf(own)}, and its inputs have ${scaleOf(model)}.`);
      return false;
    }
    for (const id of own.has(DECIMALS) ? UNIT_IDS : [...UNIT_IDS, DECIMALS])
      if (model.has(id)) this.edits.set(id, model.get(id)!);
    return true;
  }
}
