import type { Flow } from '../../model/families/flow.js';
import type { Series } from '../../model/data/series.js';
import { TextSearch } from './text-search.js';

const TITLES = ['TITLE', 'TITLE_COMPL', 'NAT_TITLE'];
/** A shorter word in a flow's name would pass all of its series for what is meant as a code. */
const SHORTEST_IN_NAME = 4;

/** Each word must be the flow, one of the codes, the start of a word in its name, a code's name or a title, or a stretch of the key. */
export function seriesFitting<Summary extends Pick<Series, 'key' | 'attributes'>>(
  { terms }: TextSearch,
  { structure, identity, name }: Flow,
  summaries: readonly Summary[],
  by: 'beginnings' | 'whole words' = 'beginnings',
): readonly Summary[] {
  return terms.reduce((left, term) => {
    if (term === identity.id.toLowerCase()) return left;
    if (term.includes('.'))
      return left.filter(({ key }) => `.${identity.id}.${key.text}.`.toLowerCase().includes(term));
    const begins = wordPattern(term, by === 'whole words');
    // "Interest rates" are found in "Interest Rate Statistics".
    const singular = wordPattern(term.replace(/s$/, ''), false);
    if (term.length >= SHORTEST_IN_NAME && singular.test(TextSearch.textOf(name, () => Object.values(name))))
      return left;
    const fitting = structure.dimensions.map(
      ({ codes }) =>
        new Set(
          [...(codes?.values() ?? [])].filter((item) => begins.test(TextSearch.textOfItem(item))).map(({ id }) => id),
        ),
    );
    return left.filter(
      ({ key, attributes }) =>
        key.codes.some((code, at) => fitting[at]!.has(code) || code.toLowerCase() === term) ||
        begins.test(TextSearch.textOf(attributes, () => TITLES.map((id) => attributes.get(id) ?? ''))),
    );
  }, summaries);
}

function wordPattern(word: string, isWhole: boolean): RegExp {
  const escaped = word.replace(/[$()*+?[\\\]^{|}]/g, '\\$&');
  return new RegExp(`(?<![\\p{L}\\p{N}])${escaped}${isWhole ? '(?![\\p{L}\\p{N}])' : ''}`, 'u');
}
