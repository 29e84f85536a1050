import { parseTime } from '../data/frankfurt-time.js';
import { GatewayError } from '../errors.js';
import { quote } from '../text.js';
import type { HoldReason } from './receipt.js';

/** Completes an error message about the time of an embargo. */
export const EMBARGO_ADVICE =
  'Write a date and a time, such as 2030-01-31T10:00:00+01:00. A time without a zone is Frankfurt time.';

/**
 * Parses the time that a sender gives for an embargo. It throws for any other text, even an empty one or a date alone,
 * because a guess might publish the file too early.
 */
export function parseEmbargo(text: string): Date {
  // The plus before a zone becomes a space in a URL that does not escape it.
  const time = parseTime(text.trim().replace(/(:\d\d(?:\.\d+)?) (\d\d(?::?\d\d)?)$/, '$1+$2'));
  if (time) return time;
  throw new GatewayError('invalid', `The embargo ${quote(text)} is not a time. ${EMBARGO_ADVICE}`);
}

/** Returns the time at which the embargo of a held file ends, if it has one. */
export function embargoOf({ waits }: { readonly waits: readonly HoldReason[] }): Date | undefined {
  const time = waits.findLast(({ until }) => until === 'embargo')?.time;
  return time === undefined ? undefined : new Date(time);
}

/** Returns the later of two embargoes, either of which may be absent. A file must wait for both. */
export function laterEmbargo(a: Date | undefined, b: Date | undefined): Date | undefined {
  return a && b && b > a ? b : (a ?? b);
}
