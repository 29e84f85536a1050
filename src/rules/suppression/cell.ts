import { Confidentiality } from '../../model/data/flags.js';
import type { Period } from '../../model/data/period.js';
import type { SeriesNode } from './series-graph.js';

/** One series in one period. It has a cell for each version of its observation. */
export interface Position {
  readonly node: SeriesNode;
  readonly period: Period;
}

/**
 * One version of one observation. Where nothing is stored, a cell stands for the value that would be reported.
 * Each level says who is shut out: `free` nobody, `restricted` the public, and `confidential` all but the owner.
 */
export interface Cell extends Position {
  /** A number that no other cell has. */
  readonly id: number;
  /** The commit that wrote the version. */
  readonly start: number;
  /** The commit that replaced or deleted the version. It is Infinity for the current one. */
  end: number;
  readonly isStored: boolean;
  /** This is NaN if the value is missing, or nothing is stored. */
  readonly value: number;
  /** Whether every reader is taken to know that it is zero: it has OBS_STATUS M, or it is an absent adjustment. */
  readonly isKnownZero: boolean;
  isDerived: boolean;
  /** The level at which the value must not be recoverable. It is `free` unless the cell is primary. */
  primaryLevel: Confidentiality;
  /** The least strict level at which the value has ever been served. Copies exist, so that cannot be taken back. */
  servedLevel: Confidentiality;
  /** The commit as of which it was first served to a reader other than its owner. */
  servedAt: number | undefined;
  /** The level at which the value would be served now, if its observation had no secondary mark. */
  unmarkedLevel: Confidentiality;
  /** The level of its observation's secondary mark, which hides all versions. It is `free` if there is none. */
  mark: Confidentiality;
  /** The latest version of the same observation. A mark is stored on that one. */
  latest: Cell;
}

let lastId = 0;

/** Creates a cell that is current, and hidden from everyone. Without a `value`, nothing is stored for it. */
export function createCell(
  node: SeriesNode,
  period: Period,
  start: number,
  { value, isKnownZero }: { value?: number; isKnownZero: boolean },
): Cell {
  const cell: Cell = {
    id: ++lastId,
    node,
    period,
    start,
    end: Infinity,
    isStored: value !== undefined,
    value: value ?? NaN,
    isKnownZero,
    isDerived: false,
    primaryLevel: Confidentiality.free,
    servedLevel: Confidentiality.confidential,
    servedAt: undefined,
    unmarkedLevel: Confidentiality.confidential,
    mark: Confidentiality.free,
    latest: undefined as never,
  };
  cell.latest = cell;
  return cell;
}

/** Tells whether serving the cell gives a reader a number. A missing value other than M does not. */
export function hasAmount({ value, isKnownZero }: Cell): boolean {
  return isKnownZero || !Number.isNaN(value);
}

/** Returns the level at which a cell is served now. */
export function visibleLevelOf({ unmarkedLevel, mark }: Cell): Confidentiality {
  return strictestOf(unmarkedLevel, mark);
}

export function strictestOf(
  a: Confidentiality,
  b: Confidentiality,
  c: Confidentiality = Confidentiality.free,
): Confidentiality {
  return Math.max(a, b, c) as Confidentiality;
}
