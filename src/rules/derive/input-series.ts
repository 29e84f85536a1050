import { perAttributes, type Attributes } from '../../model/data/attributes.js';
import type { SeriesRef } from '../../model/families/derivation.js';
import { AVAILABILITY, OBS_STATUS, Secrecy, secrecyOf, STATUS } from '../../model/data/flags.js';
import type { Period } from '../../model/data/period.js';
import { observationAt, type Observation } from '../../model/data/series.js';
import type { Structure } from '../../model/structures/structure.js';

/** What an input passes on to a result, as bits, so that those of several inputs join by "or". */
export const Trait = { notPublic: 1, confidential: 2, provisional: 4 } as const;

/** The traits of each circle of readers. */
export const OF_SECRECY = [0, Trait.notPublic, Trait.notPublic | Trait.confidential];

export function secrecyIn(traits: number): Secrecy {
  return traits & Trait.confidential
    ? Secrecy.owners
    : traits & Trait.notPublic
      ? Secrecy.tokenHolders
      : Secrecy.public;
}

/** Gives the series that a derivation reads. One that is not stored is empty. */
export type Tracks = (series: SeriesRef) => Track;

/** A series as a derivation reads it: period by period, mostly in order. */
export class Track {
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
      OF_SECRECY[structure.secrecyOf(attributes)]! | OF_SECRECY[secrecyOf(AVAILABILITY, attributes.get(AVAILABILITY))]!;
    this.traitsIn = perAttributes(
      (own) =>
        this.floor |
        OF_SECRECY[structure.secrecyOf(own)]! |
        (own.get(OBS_STATUS) === STATUS.provisional ? Trait.provisional : 0),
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
  traitsOf(observation: Observation | undefined): number {
    return observation ? this.traitsIn(observation.attributes) : this.exists ? this.floor : 0;
  }
}
