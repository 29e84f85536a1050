import { distance } from 'fastest-levenshtein';

const MAX_COMPARED_LENGTH = 64;

/** The candidate that a mistyped identifier most likely meant, if any is close. */
export function suggest(typed: string, candidates: Iterable<string>): string | undefined {
  if (typed.length > MAX_COMPARED_LENGTH) return undefined;
  const looks = lookOf(typed);
  let [best, bestCost] = [undefined as string | undefined, Math.max(2, typed.length / 2) + 0.5];
  for (const candidate of candidates) {
    const cost = costOf(typed.toUpperCase(), looks, candidate);
    if (cost < bestCost) [best, bestCost] = [candidate, cost];
  }
  return best;
}

/** Slips that people and spreadsheets make cost less than one edit. Among equals, a shared beginning wins. */
function costOf(typed: string, looks: string, candidate: string): number {
  const upper = candidate.toUpperCase();
  if (upper === typed) return 0;
  if (lookOf(candidate) === looks) return 0.2;
  if (isSwap(typed, upper)) return 0.6;
  const edits = distance(typed, upper);
  return edits + (typed.length === upper.length ? 0 : 0.1) + (typed[0] === upper[0] ? 0 : 0.2);
}

/** Letters that look like digits become them, and leading zeros go. */
function lookOf(text: string): string {
  return text
    .toUpperCase()
    .replaceAll('O', '0')
    .replace(/[IL]/g, '1')
    .replace(/^0+(?=.)/, '');
}

function isSwap(a: string, b: string): boolean {
  const at = [...a].findIndex((character, index) => character !== b[index]);
  return at >= 0 && a.length === b.length && `${a.slice(0, at)}${a[at + 1]}${a[at]}${a.slice(at + 2)}` === b;
}
