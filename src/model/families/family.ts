import type { Checks } from './check.js';
import type { Derivation } from './derivation.js';
import type { Frequency } from '../data/period.js';
import type { Selector } from './selector.js';

/** The attributes that new series get. An empty value takes an earlier row's default away. */
export interface DefaultsRow {
  readonly when: Selector;
  readonly set: ReadonlyMap<string, string>;
}

/** A revision is significant if it is over both of these. */
export interface SignificanceRow {
  readonly when: Selector;
  readonly percent: number;
  readonly absolute: number;
}

/** What else a transmission brings for the current or the previous period. */
export interface AccompanyingData {
  readonly change: 'any' | 'new';
  readonly periods: readonly ('current' | 'previous')[];
  readonly frequency?: Frequency;
  /** The period must end in this month of the year. */
  readonly endsInMonth?: number;
}

export const OUTCOMES = ['accept', 'hold-for-cycle', 'hold-for-approval', 'note-required', 'send-separately'] as const;
export type Outcome = (typeof OUTCOMES)[number];

/** One situation of the revision policy, and what an extraordinary revision gets in it. */
export interface PolicyRow {
  readonly with?: AccompanyingData;
  /** It applies only while a production cycle of the revised series' frequency is running. */
  readonly during?: 'production-cycle';
  readonly withoutNote: Outcome;
  readonly withNote: Outcome;
}

/** When the periods of a frequency are due, by one of three counts from the period's end. */
export interface DeadlineRule {
  readonly frequency: Frequency;
  /** For series that have longer than the rest. */
  readonly when?: Selector;
  readonly workingDay?: number;
  readonly lastDayOfMonth?: number;
  readonly lastWorkingDayOfMonth?: number;
}

/** The reporting rules of a key family, as its family file gives them. */
export interface Family {
  /** The attributes that only the compiler sets. */
  readonly compilerAttributes: ReadonlySet<string>;
  /** The attributes whose default is worked out from the key. */
  readonly keyDefaults: ReadonlyMap<string, 'frequency' | 'code-names'>;
  /** Every row that matches applies, later ones over earlier ones. */
  readonly defaults: readonly DefaultsRow[];
  /** The statuses that a reporter may send. */
  readonly statuses: readonly string[];
  /** The series that only the compiler sends. */
  readonly compilerOnly: readonly Selector[];
  /** The first row that matches applies. */
  readonly significant: readonly SignificanceRow[];
  /** The first row that matches applies, and the last matches always. */
  readonly policy: readonly PolicyRow[];
  readonly deadlines: readonly DeadlineRule[];
  /** How long a production cycle lasts where the calendar gives no end. */
  readonly cycleWorkingDays: number;
  readonly checks: Checks;
  readonly derivations: readonly Derivation[];
}
