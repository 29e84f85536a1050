/*
 * Finds the series of a flow that match a search text. Each term of the text narrows the result, and must be one of
 * these: the flow's id, a code of the key, a part of the key with a dot in it, or the start of a word in the flow's
 * name, in the name of one of the key's codes, or in a title.
 *
 * Example: "germ loan" finds the series that have one code named "Germany" and another named "Loans".
 */

import type { Series } from '../../model/data/series.js';
import type { Flow } from '../../model/families/flow.js';
import { TextSearch } from './text-search.js';

const TITLES = ['TITLE', 'TITLE_COMPL', 'NAT_TITLE'];
/** A shorter term is not looked for in the flow's name. It is probably a code, and a match would select all series. */
const MIN_LENGTH_IN_FLOW_NAME = 4;

/**
 * Returns the series that match every term. With `whole words`, the start of a word in a code's name or in a title is
 * not enough.
 */
export function searchSeries<Summary extends Pick<Series, 'key' | 'attributes'>>(
  { terms }: TextSearch,
  { structure, identity, name }: Flow,
  summaries: readonly Summary[],
  matchBy: 'beginnings' | 'whole words' = 'beginnings',
): readonly Summary[] {
  return terms.reduce((remaining, term) => {
    if (term === identity.id.toLowerCase()) return remaining;
    if (term.includes('.'))
      return remaining.filter(({ key }) => `.${identity.id}.${key.text}.`.toLowerCase().includes(term));
    const pattern = buildWordPattern(term, matchBy === 'whole words');
    // A plural s is dropped, so that "interest rates" finds the flow named "Interest Rate Statistics".
    const singular = buildWordPattern(term.replace(/s$/, ''), false);
    if (term.length >= MIN_LENGTH_IN_FLOW_NAME && singular.test(TextSearch.textOf(name, () => Object.values(name))))
      return remaining;
    const matchingCodes = structure.dimensions.map(
      ({ codes }) =>
        new Set(
          [...(codes?.values() ?? [])].filter((item) => pattern.test(TextSearch.textOfItem(item))).map(({ id }) => id),
        ),
    );
    return remaining.filter(
      ({ key, attributes }) =>
        key.codes.some((code, at) => matchingCodes[at]!.has(code) || code.toLowerCase() === term) ||
        pattern.test(TextSearch.textOf(attributes, () => TITLES.map((id) => attributes.get(id) ?? ''))),
    );
  }, summaries);
}

/** Builds a pattern that finds `word` at the start of a word or, if `hasCompleteObservations`, only as a whole word. */
function buildWordPattern(word: string, isWhole: boolean): RegExp {
  const escaped = word.replace(/[$()*+?[\\\]^{|}]/g, '\\$&');
  return new RegExp(`(?<![\\p{L}\\p{N}])${escaped}${isWhole ? '(?![\\p{L}\\p{N}])' : ''}`, 'u');
}
