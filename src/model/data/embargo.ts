/*
 * An observation that is flagged E is confidential until its EMBARGO_TIME, and free from then on. The store keeps the
 * state of the embargo in the flag's code, and the end of an embargo is a commit. So who sees a vintage follows from
 * the stored data alone, and a delta tells of the end like of any other change.
 *
 * For example, a value is sent with E and a time of 10:00. It is stored as `E:pending`, and a commit at 10:00 turns
 * that into `E:ended`. Readers get both as E. The store keeps these codes, so they must not change.
 */

/** The id of the attribute that says when an embargo ends. */
export const EMBARGO_TIME = 'EMBARGO_TIME';

/** The stored codes of a confidentiality flag that is sent and served as E. */
export const EMBARGO = {
  /**
   * The code as it is sent. It is stored like this by a DSD without EMBARGO_TIME, or by release 0.1.0, and never ends.
   */
  plain: 'E',
  /** The time has not come yet, or there is none. */
  pending: 'E:pending',
  /** The time has come, so the value is free. */
  ended: 'E:ended',
  /** The value is derived from an input whose embargo had not ended. */
  derived: 'E:derived',
} as const;

/** Returns the code under which a stored confidentiality flag is served. */
export function servedCodeOf<Code extends string | undefined>(code: Code): Code | typeof EMBARGO.plain {
  return code === EMBARGO.ended || awaitsEmbargoEnd(code) ? EMBARGO.plain : code;
}

/** Tells whether a stored flag hides a value only until an embargo ends. */
export function awaitsEmbargoEnd(code: string | undefined): boolean {
  return code === EMBARGO.pending || code === EMBARGO.derived;
}
