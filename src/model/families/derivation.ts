/*
 * The derivations that a family file declares: which series `compile` works out, by which method, and from which
 * inputs. The methods themselves are in rules/derive.
 *
 * An input is given as a mapping from the key of the result. For example, the transactions with DATA_TYPE 4 read their
 * stock from the same key with DATA_TYPE 1.
 */

import { Key } from '../data/key.js';
import type { Period } from '../data/period.js';
import type { Selector } from './selector.js';

/** Identifies a series in any flow. */
export interface SeriesRef {
  /** The label of the flow, `AGENCY:ID(VERSION)`. */
  readonly flow: string;
  readonly key: Key;
}

/**
 * Maps the key of one series to a related series in the flow `flow`. There is one part for each dimension of that flow.
 * A string is a fixed code, and a number is the position in the source key from which the code is copied. For example,
 * the parts `[0, 'U2', 2]` map `M.DE.A20` to `M.U2.A20`.
 */
export class KeyMapping {
  constructor(
    readonly flow: string,
    readonly parts: readonly (string | number)[],
  ) {}

  /** Returns the series that a source key maps to. */
  apply({ codes }: Key): SeriesRef {
    return {
      flow: this.flow,
      key: new Key(this.parts.map((part) => (typeof part === 'string' ? part : codes[part]!))),
    };
  }
}

/** A country in an area whose composition changes, such as the euro area. */
export interface AreaMember {
  /** The REF_AREA code of the member. */
  readonly area: string;
  /** The period in which the member joined. */
  readonly since: Period;
  /** Maps a series of the whole area to the same series of this member. */
  readonly series: KeyMapping;
}

/** Derives transactions: the change in the stock, less the adjustments. The family file calls them `flow`. */
export interface TransactionsDerivation {
  readonly make: 'flow';
  readonly stock: KeyMapping;
  readonly adjustments: readonly KeyMapping[];
}

/** Derives the index of notional stocks from a stock and its transactions. */
export interface IndexDerivation {
  readonly make: 'index';
  readonly stock: KeyMapping;
  /** The series of the transactions. */
  readonly flow: KeyMapping;
  /** The period in which the index is 100, unless the series' UNIT_INDEX_BASE names another. */
  readonly base: Period;
}

/** Derives the annual growth rate of an index. */
export interface GrowthDerivation {
  readonly make: 'growth';
  readonly index: KeyMapping;
}

/**
 * Derives the total or the weighted average of an area's members. Unlike other mappings, `stock` and `weights` start
 * from the key of a member's series, and not from the key of the result.
 */
export interface AreaDerivation {
  readonly make: 'total' | 'average';
  readonly members: readonly AreaMember[];
  /** For a total of transactions: the member's stock. A new member without an earlier stock adds nothing at first. */
  readonly stock?: KeyMapping;
  /** For an average: the series that can weight a member's value. The first of them that has a value is used. */
  readonly weights: readonly KeyMapping[];
}

/** The method of a derivation, which `make` names, together with that method's inputs. */
export type MethodParameters = TransactionsDerivation | IndexDerivation | GrowthDerivation | AreaDerivation;

/** One entry under `derivations` in a family file. */
export interface Derivation {
  readonly parameters: MethodParameters;
  /** Selects the series that this derivation produces. */
  readonly when: Selector;
  /** Excludes series that `when` would select. */
  readonly unless?: Selector;
  /** Selects the series whose existence calls for a result, such as the stocks for which transactions are derived. */
  readonly sourceSeries: Selector;
  /** Maps a source series to its result. */
  readonly result: KeyMapping;
  /** These map a result to each of its inputs. */
  readonly inputs: readonly KeyMapping[];
}

/** Returns the derivation that produces a series. If several match its key, the first applies. */
export function findDerivation(derivations: readonly Derivation[], key: Key): Derivation | undefined {
  return derivations.find(({ when, unless }) => when.matches(key) && !unless?.matches(key));
}
