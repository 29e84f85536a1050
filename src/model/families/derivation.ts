import { Key } from '../data/key.js';
import type { Period } from '../data/period.js';
import type { Selector } from './selector.js';

/** A series in any flow. */
export interface SeriesRef {
  /** The label of the flow. */
  readonly flow: string;
  readonly key: Key;
}

/** Leads from one series to another. Each part is a code, or the position of the first series' code to take. */
export class KeyMapping {
  constructor(
    readonly flow: string,
    readonly parts: readonly (string | number)[],
  ) {}

  of({ codes }: Key): SeriesRef {
    return {
      flow: this.flow,
      key: new Key(this.parts.map((part) => (typeof part === 'string' ? part : codes[part]!))),
    };
  }
}

/** A member of an area of changing composition. */
export interface AreaMember {
  readonly area: string;
  readonly since: Period;
  /** From the area's series to this member's. */
  readonly series: KeyMapping;
}

export interface TransactionsDerivation {
  readonly make: 'flow';
  readonly stock: KeyMapping;
  readonly adjustments: readonly KeyMapping[];
}

export interface IndexDerivation {
  readonly make: 'index';
  readonly stock: KeyMapping;
  readonly flow: KeyMapping;
  readonly base: Period;
}

export interface GrowthDerivation {
  readonly make: 'growth';
  readonly index: KeyMapping;
}

/** Here `stock` and `weights` lead on from a member's series. */
export interface AreaDerivation {
  readonly make: 'total' | 'average';
  readonly members: readonly AreaMember[];
  /** For a total of flows. */
  readonly stock?: KeyMapping;
  /** For an average: the first that has a value counts. */
  readonly weights: readonly KeyMapping[];
}

export type MethodParameters = TransactionsDerivation | IndexDerivation | GrowthDerivation | AreaDerivation;

/** One row of a family's derivations. */
export interface Derivation {
  readonly parameters: MethodParameters;
  /** The results that it makes. */
  readonly when: Selector;
  readonly unless?: Selector;
  /** The series that call for a result, and the way from one of them to it. */
  readonly sourceSeries: Selector;
  readonly result: KeyMapping;
  /** The way from a result to each of its inputs. */
  readonly inputs: readonly KeyMapping[];
}

/** The derivation that makes a series: the first that fits. */
export function findDerivation(derivations: readonly Derivation[], key: Key): Derivation | undefined {
  return derivations.find(({ when, unless }) => when.matches(key) && !unless?.matches(key));
}
