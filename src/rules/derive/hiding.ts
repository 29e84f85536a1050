import type { SeriesRef } from '../../model/derivation.js';
import { FLAGS, type Secrecy } from '../../model/flags.js';
import { groupBy } from '../../model/group-by.js';
import type { Period } from '../../model/period.js';
import type { Provenance } from '../../model/provenance.js';
import type { Observation } from '../../model/series.js';
import type { Structure } from '../../model/structure.js';
import type { Operand, Recipe } from './recipe.js';
import { flagOf } from './result.js';
import { HiddenMembers } from './subtraction.js';
import { OF_SECRECY, secrecyIn, type Tracks } from './track.js';

export interface DerivedSeries extends SeriesRef {
  readonly structure: Structure;
  readonly recipe: Recipe;
  readonly provenance: Provenance;
  /** Those that are or were derived, in order of time. */
  readonly observations: readonly Observation[];
}

/** What a commit has done to the flags of observations so far. */
export interface Reflagging {
  has(series: SeriesRef, period: Period): boolean;
  /** Whether it is a derived value that is flagged more strictly than its inputs, and so may be worked out from them. */
  isExposed(series: SeriesRef, period: Period): boolean;
  /** Where its flag has been lowered, what it was. The vintage that had that flag stays hidden. */
  secrecyBefore(series: SeriesRef, period: Period): Secrecy;
}

/**
 * The derived observations that a change of flags leaves too open, with their stricter flags; and those that it exposes.
 * Their values may be older than their inputs, so `tracks` has deleted observations too, and nothing is freed here.
 */
export function reflag(
  series: DerivedSeries,
  tracks: Tracks,
  changes: Reflagging,
): { raised: Observation[]; exposed: Period[] } {
  const { structure, recipe, provenance, observations } = series;
  const [raised, exposed] = [
    new Map<number, { observation: Observation; traits: number }>(),
    new Map<number, Period>(),
  ];
  const isOwn = ({ flow, key }: Operand): boolean => flow === series.flow && key.text === series.key.text;
  const inherited = (operand: Operand): number => (isOwn(operand) ? (raised.get(operand.period.id)?.traits ?? 0) : 0);
  const isExposed = (operand: Operand): boolean =>
    isOwn(operand) ? exposed.has(operand.period.id) : changes.isExposed(operand, operand.period);
  const formulas = observations.map((observation) => ({
    observation,
    ...recipe.formulaAt(observation.period, tracks, provenance),
  }));
  // An index is chained in both directions.
  for (const { observation, operands } of [...formulas, ...formulas.toReversed()]) {
    const [{ period, attributes }, restsOnExposed] = [observation, operands.some(isExposed)];
    if (!restsOnExposed && !operands.some((operand) => changes.has(operand, operand.period) || inherited(operand)))
      continue;
    const traits =
      operands[0]?.member && !restsOnExposed
        ? ofMembers(operands, tracks, changes)
        : operands.reduce((all, operand) => all | traitsOf(operand, tracks) | inherited(operand), 0);
    if (secrecyIn(traits) > structure.secrecyOf(attributes)) raised.set(period.id, { observation, traits });
    if (secrecyIn(traits) < structure.secrecyOf(attributes) || restsOnExposed) exposed.set(period.id, period);
  }
  const flagged = ({ observation, traits }: { observation: Observation; traits: number }): Observation => ({
    ...observation,
    attributes: observation.attributes.set(flagOf(structure)!, FLAGS[secrecyIn(traits)]),
  });
  return {
    raised: [...raised.values()].map(flagged).sort((a, b) => a.period.id - b.period.id),
    exposed: [...exposed.values()],
  };
}

function traitsOf(operand: Operand, tracks: Tracks): number {
  return tracks(operand).traitsOf(tracks(operand).at(operand.period));
}

/** A member whose value is missing now may have had one then, and any of its weights may have been the one used. */
function ofMembers(operands: readonly Operand[], tracks: Tracks, changes: Reflagging): number {
  const hidden = new HiddenMembers();
  for (const own of groupBy(operands, ({ member }) => member).values()) {
    const [value, ...weights] = own.map((operand) => traitsOf(operand, tracks)) as [number, ...number[]];
    const values = own.map((operand) => tracks(operand).at(operand.period)?.value ?? NaN);
    const isWhole = !own[0]!.isSpare && !values.some((one, at) => Number.isNaN(one) || (at > 0 && one === 0));
    const before = own.reduce((all, operand) => all | OF_SECRECY[changes.secrecyBefore(operand, operand.period)]!, 0);
    const ofAllWeights = weights.length > 0 ? weights.reduce((a, b) => a & b) : 0;
    hidden.add(
      isWhole ? value | ofAllWeights : 0,
      weights.reduce((a, b) => a | b, value | before),
    );
  }
  return hidden.traits;
}
