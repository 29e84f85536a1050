/*
 * Finds the code or id that a mistyped one probably stands for, for the "Did you mean" in error messages. The candidate
 * with the lowest cost wins. The cost is the edit distance, but typical slips of people and spreadsheets cost less.
 *
 * Example: a spreadsheet has turned the code 0000 into 0. That is three edits, but only leading zeros are lost, so 0000
 * is suggested ahead of a code that is one edit away.
 */

import { distance } from 'fastest-levenshtein';

const MAX_COMPARED_LENGTH = 64;

/** Returns the candidate that `typed` most likely stands for, or undefined if none is close enough. */
export function suggest(typed: string, candidates: Iterable<string>): string | undefined {
  if (typed.length > MAX_COMPARED_LENGTH) return undefined;
  const lookalike = normaliseLookalikes(typed);
  let best: string | undefined;
  // A suggestion may be two edits away, or more for a long text: up to about half of its length.
  let bestCost = Math.max(2, typed.length / 2) + 0.5;
  for (const candidate of candidates) {
    const cost = measureCost(typed.toUpperCase(), lookalike, candidate);
    if (cost < bestCost) {
      best = candidate;
      bestCost = cost;
    }
  }
  return best;
}

/**
 * Returns how far a candidate is from `typed`, which is in upper case. The wrong case, lookalike characters and two
 * swapped neighbours each cost less than one edit. Ties go to the same first character, and then to the same length.
 */
function measureCost(typed: string, lookalike: string, candidate: string): number {
  const upper = candidate.toUpperCase();
  if (upper === typed) return 0;
  if (normaliseLookalikes(candidate) === lookalike) return 0.2;
  if (isAdjacentSwap(typed, upper)) return 0.6;
  const edits = distance(typed, upper);
  return edits + (typed.length === upper.length ? 0 : 0.1) + (typed[0] === upper[0] ? 0 : 0.2);
}

/** Makes texts that look alike equal: O becomes 0, I and L become 1, and leading zeros are dropped. */
function normaliseLookalikes(text: string): string {
  return text
    .toUpperCase()
    .replaceAll('O', '0')
    .replace(/[IL]/g, '1')
    .replace(/^0+(?=.)/, '');
}

/** Returns whether swapping two neighbouring characters turns `a` into `b`. */
function isAdjacentSwap(a: string, b: string): boolean {
  const at = [...a].findIndex((character, index) => character !== b[index]);
  return at >= 0 && a.length === b.length && `${a.slice(0, at)}${a[at + 1]}${a[at]}${a.slice(at + 2)}` === b;
}
