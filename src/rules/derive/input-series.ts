import { memoizeByAttributes, type Attributes } from '../../model/data/attributes.js';
import { awaitsEmbargoEnd, EMBARGO } from '../../model/data/embargo.js';
import {
  AVAILABILITY,
  Confidentiality,
  confidentialityOf,
  OBS_CONF_BY_LEVEL,
  OBS_STATUS,
  STATUS,
} from '../../model/data/flags.js';
import type { Period } from '../../model/data/period.js';
import { observationAt, type Observation } from '../../model/data/series.js';
import type { SeriesRef } from '../../model/families/derivation.js';
import type { Structure } from '../../model/structures/structure.js';

/**
 * The flags that a derived value inherits from its inputs. They are bits, so `|` combines those of several inputs.
 * `notPublic` means hidden from the public, and `confidential` means hidden from consumers too. `embargoed` means
 * hidden like a confidential value until an embargo ends. It comes without the other two, because a value that is about
 * to be published cannot cover another one.
 */
export const InheritedFlag = { notPublic: 1, confidential: 2, provisional: 4, embargoed: 8 } as const;

/** The `InheritedFlag` bits of each confidentiality level, indexed by the level. */
export const FLAGS_BY_LEVEL = [0, InheritedFlag.notPublic, InheritedFlag.notPublic | InheritedFlag.confidential];

/** Returns the confidentiality level that some `InheritedFlag` bits call for. */
export function confidentialityFromFlags(flags: number): Confidentiality {
  if (flags & (InheritedFlag.confidential | InheritedFlag.embargoed)) return Confidentiality.confidential;
  return flags & InheritedFlag.notPublic ? Confidentiality.restricted : Confidentiality.free;
}

/** Returns the code to store in the OBS_CONF of a derived value with some `InheritedFlag` bits. */
export function obsConfFromFlags(flags: number): string {
  return flags & InheritedFlag.embargoed ? EMBARGO.derived : OBS_CONF_BY_LEVEL[confidentialityFromFlags(flags)];
}

/** Returns the `InheritedFlag` bits for the confidentiality flags among some attributes. */
function confidentialityFlagsOf(structure: Structure, attributes: Attributes): number {
  const { confidentialityIds, embargoTime } = structure;
  const lasting = attributes.filter((id, code) => !(awaitsEmbargoEnd(code) && confidentialityIds.includes(id)));
  const isEmbargoed =
    lasting !== attributes || (embargoTime && confidentialityIds.some((id) => attributes.get(id) === EMBARGO.plain));
  return FLAGS_BY_LEVEL[structure.confidentialityOf(lasting)]! | (isEmbargoed ? InheritedFlag.embargoed : 0);
}

/** Looks up an input of a derivation. For a series that is not stored, it returns one without observations. */
export type InputLookup = (series: SeriesRef) => InputSeries;

/** A series as a derivation reads it: by period, and with the flags that each observation passes on. */
export class InputSeries {
  /** The flags that all periods get from the series' AVAILABILITY, and from any flag above the observation level. */
  private readonly seriesFlags: number;
  private readonly flagsOf: (attributes: Attributes) => number;
  private cursor = 0;

  constructor(
    structure: Structure,
    readonly exists: boolean,
    readonly attributes: Attributes,
    readonly observations: readonly Observation[],
  ) {
    this.seriesFlags =
      confidentialityFlagsOf(structure, attributes) |
      FLAGS_BY_LEVEL[confidentialityOf(AVAILABILITY, attributes.get(AVAILABILITY))]!;
    this.flagsOf = memoizeByAttributes(
      (own) =>
        this.seriesFlags |
        confidentialityFlagsOf(structure, own) |
        (own.get(OBS_STATUS) === STATUS.provisional ? InheritedFlag.provisional : 0),
    );
  }

  /** Returns the observation of a period. Reading in order of time is fastest, as a cursor then saves the search. */
  at(period: Period): Observation | undefined {
    const { observations } = this;
    if (observations.length === 0) return undefined;
    while (this.cursor < observations.length - 1 && observations[this.cursor]!.period.id < period.id) this.cursor++;
    const atCursor = observations[this.cursor]!;
    return atCursor.period.id === period.id ? atCursor : observationAt(observations, period);
  }

  /**
   * Returns the `InheritedFlag` bits that an observation passes on. An absent observation passes on the flags of its
   * series, because the fact that a hidden series lacks a period is hidden too.
   */
  inheritedFlags(observation: Observation | undefined): number {
    if (observation) return this.flagsOf(observation.attributes);
    return this.exists ? this.seriesFlags : 0;
  }
}
