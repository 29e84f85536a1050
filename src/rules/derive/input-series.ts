import { memoizeByAttributes, type Attributes } from '../../model/data/attributes.js';
import type { SeriesRef } from '../../model/families/derivation.js';
import { AVAILABILITY, OBS_STATUS, Confidentiality, confidentialityOf, STATUS } from '../../model/data/flags.js';
import type { Period } from '../../model/data/period.js';
import { observationAt, type Observation } from '../../model/data/series.js';
import type { Structure } from '../../model/structures/structure.js';

/** What an input passes on to a result, as bits, so that those of several inputs join by "or". */
export const InheritedFlag = { notPublic: 1, confidential: 2, provisional: 4 } as const;

/** The traits of each circle of readers. */
export const FLAGS_BY_LEVEL = [0, InheritedFlag.notPublic, InheritedFlag.notPublic | InheritedFlag.confidential];

export function confidentialityFromFlags(traits: number): Confidentiality {
  return traits & InheritedFlag.confidential
    ? Confidentiality.confidential
    : traits & InheritedFlag.notPublic
      ? Confidentiality.restricted
      : Confidentiality.free;
}

/** Gives the series that a derivation reads. One that is not stored is empty. */
export type InputLookup = (series: SeriesRef) => InputSeries;

/** A series as a derivation reads it: period by period, mostly in order. */
export class InputSeries {
  /** The traits that the series' own attributes give to all its periods. */
  private readonly floor: number;
  private readonly traitsIn: (attributes: Attributes) => number;
  private cursor = 0;

  constructor(
    structure: Structure,
    readonly exists: boolean,
    readonly attributes: Attributes,
    readonly observations: readonly Observation[],
  ) {
    this.floor =
      FLAGS_BY_LEVEL[structure.confidentialityOf(attributes)]! |
      FLAGS_BY_LEVEL[confidentialityOf(AVAILABILITY, attributes.get(AVAILABILITY))]!;
    this.traitsIn = memoizeByAttributes(
      (own) =>
        this.floor |
        FLAGS_BY_LEVEL[structure.confidentialityOf(own)]! |
        (own.get(OBS_STATUS) === STATUS.provisional ? InheritedFlag.provisional : 0),
    );
  }

  at(period: Period): Observation | undefined {
    const { observations } = this;
    if (observations.length === 0) return undefined;
    while (this.cursor < observations.length - 1 && observations[this.cursor]!.period.id < period.id) this.cursor++;
    const near = observations[this.cursor]!;
    return near.period.id === period.id ? near : observationAt(observations, period);
  }

  /** That a hidden series has nothing for a period is hidden too. */
  inheritedFlags(observation: Observation | undefined): number {
    return observation ? this.traitsIn(observation.attributes) : this.exists ? this.floor : 0;
  }
}
