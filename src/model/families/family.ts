/*
 * The types of a parsed family file: the defaults, the revision policy and the deadlines of one key family.
 * docs/families.md describes the file itself.
 */

import type { Frequency } from '../data/period.js';
import type { Checks } from './check.js';
import type { Derivation } from './derivation.js';
import type { Selector } from './selector.js';

/** The default attributes of the new series that `when` selects. */
export interface DefaultsRow {
  readonly when: Selector;
  /** The values by attribute id. An empty value cancels the default that an earlier row has given. */
  readonly set: ReadonlyMap<string, string>;
}

/** The thresholds for a significant revision. A revision must exceed both `percent` and `absolute`. */
export interface SignificanceRow {
  readonly when: Selector;
  readonly percent: number;
  readonly absolute: number;
}

/** A condition of the revision policy: the transmission also has data for the current or the previous period. */
export interface AccompanyingData {
  /** `new` counts only new observations, and `any` counts every class but `unchanged`. */
  readonly change: 'any' | 'new';
  readonly periods: readonly ('current' | 'previous')[];
  /** If given, the accompanying data must have this frequency. */
  readonly frequency?: Frequency;
  /** If given, the period of the accompanying data must end in this month of the year. */
  readonly endsInMonth?: number;
}

/** The possible outcomes of the revision policy. `note-required` and `send-separately` reject the transmission. */
export const POLICY_OUTCOMES = [
  'accept',
  'hold-for-cycle',
  'hold-for-approval',
  'note-required',
  'send-separately',
] as const;
/** What the revision policy does with a transmission that contains an extraordinary revision. */
export type PolicyOutcome = (typeof POLICY_OUTCOMES)[number];

/** One situation in the revision policy, and the outcome for an extraordinary revision in that situation. */
export interface PolicyRow {
  /** If given, the row applies only to a transmission that also has these data. */
  readonly with?: AccompanyingData;
  /** If given, the row applies only while a production cycle of the revised series' frequency is running. */
  readonly during?: 'production-cycle';
  readonly withoutNote: PolicyOutcome;
  readonly withNote: PolicyOutcome;
}

/** Says when the periods of a frequency are due. Each rule has one of the three ways to count from a period's end. */
export interface DeadlineRule {
  readonly frequency: Frequency;
  /** Selects series that have a later deadline than the rest. The rule without a selector gives the usual deadline. */
  readonly when?: Selector;
  /** The data are due on the nth working day after the period. */
  readonly workingDay?: number;
  /** The data are due on the last day of the nth month after the period. */
  readonly lastDayOfMonth?: number;
  /** The data are due on the last working day of the nth month after the period. */
  readonly lastWorkingDayOfMonth?: number;
}

/** What secondary suppression does in a family: nothing, warn in receipts, or warn and hide the secondary cells. */
export const SUPPRESSION_MODES = ['off', 'warn', 'apply'] as const;

/** One of the three modes of secondary suppression. */
export type SuppressionMode = (typeof SUPPRESSION_MODES)[number];

/** Says how a series follows from its sibling of a shorter frequency, such as a quarterly from a monthly one. */
export interface FrequencyRule {
  readonly when: Selector;
  /** A period's value is that of the `last` shorter period in it, or the `sum` of them all. */
  readonly relation: 'last' | 'sum';
}

/** The reporting rules of a key family, as its family file gives them. */
export interface Family {
  /** The ids of the attributes that only a compiler may set. */
  readonly compilerAttributes: ReadonlySet<string>;
  /** The attributes whose default is worked out from the key: from its frequency, or from the names of its codes. */
  readonly keyDefaults: ReadonlyMap<string, 'frequency' | 'code-names'>;
  /** The default attributes of new series. Every matching row applies, and later rows override earlier rows. */
  readonly defaults: readonly DefaultsRow[];
  /** The OBS_STATUS codes that a reporter may send. */
  readonly statuses: readonly string[];
  /** The series that only a compiler may send. */
  readonly compilerOnly: readonly Selector[];
  /** The thresholds for significant revisions. The first matching row applies. */
  readonly significant: readonly SignificanceRow[];
  /** The revision policy. The first matching row applies, and the last row always matches. */
  readonly policy: readonly PolicyRow[];
  readonly deadlines: readonly DeadlineRule[];
  /** The length of a production cycle in working days. It applies where the calendar does not give the cycle's end. */
  readonly cycleWorkingDays: number;
  readonly checks: Checks;
  readonly derivations: readonly Derivation[];
  /** How the series of a sibling group relate. The first matching row applies. Only secondary suppression uses it. */
  readonly frequencies: readonly FrequencyRule[];
  /** `keep` selects the series that are published first, so that others are hidden in their place. */
  readonly suppression: { readonly mode: SuppressionMode; readonly keep: readonly Selector[] };
}
