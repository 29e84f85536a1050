/*
 * The search box of the web app. It looks for a text in the names of flows, codes and series, and also tries to read
 * it as a series key. For example, "loans germany" finds the series whose codes have those words in their names, and
 * "BSI.M.DE" is decoded as the monthly German series of the flow BSI.
 */
import { GatewayError } from '../../model/errors.js';
import { KeyPattern } from '../../model/queries/key-pattern.js';
import { ID_PATTERN } from '../../model/structures/identity.js';
import type { Component } from '../../model/structures/structure.js';
import { searchSeries } from '../../rules/search/series-search.js';
import { TextSearch } from '../../rules/search/text-search.js';
import type { BrowseContext } from './context.js';
import { describeComponent, type ComponentEntry } from './flows.js';
import { describeSeries, type SeriesEntry } from './series.js';

/** A series key, or the start of one, explained by the dimensions of one flow. */
export interface DecodedKey {
  readonly flow: string;
  readonly key: string;
  /** How many series the key selects. It is null if the request may not read data. */
  readonly series: number | null;
  /**
   * One part for each dimension of the flow. A part without codes is a wildcard, and a code whose name is null is not
   * in the dimension's codelist.
   */
  readonly parts: readonly {
    readonly dimension: ComponentEntry;
    readonly codes: readonly { readonly id: string; readonly name: string | null }[];
  }[];
}

/** What a search has found. `codes` and `series` have only the best matches, and the two counts are of all matches. */
export interface SearchResults {
  readonly keys: readonly DecodedKey[];
  readonly flows: readonly { readonly ref: string; readonly name: string }[];
  readonly codes: readonly { readonly codelist: string; readonly id: string; readonly name: string }[];
  readonly codeCount: number;
  readonly series: readonly (SeriesEntry & { readonly flow: string })[];
  readonly seriesCount: number;
}

/** Searches the flows, the codes and the series that the caller may see. It lists at most `limit` codes and series. */
export async function search(context: BrowseContext, text: string, limit: number): Promise<SearchResults> {
  const textSearch = new TextSearch(text);
  if (textSearch.terms.length === 0)
    throw new GatewayError('invalid', 'q is empty. Give a code, words of a name, or a series key.');
  const codes = context.codelists
    .flatMap((list) =>
      list.items.map((item) => ({ list, item, rank: textSearch.rank(item) })).filter(({ rank }) => rank !== undefined),
    )
    .sort((a, b) => a.rank! - b.rank!);
  const seriesByFlow = [];
  for (const flow of context.flows) {
    // A series that has the terms as whole words comes before one that has them only inside longer words.
    const matches = searchSeries(textSearch, flow, await context.summariesOf(flow));
    const wholeWordMatches = new Set(searchSeries(textSearch, flow, matches, 'whole words'));
    seriesByFlow.push(matches.map((summary) => ({ flow, summary, rank: wholeWordMatches.has(summary) ? 0 : 1 })));
  }
  const series = seriesByFlow.flat().sort((a, b) => a.rank - b.rank);
  return {
    keys: await decodeKey(context, text.trim()),
    flows: context.flows
      .filter((flow) => textSearch.rank({ id: flow.identity.id, name: flow.name }) !== undefined)
      .map((flow) => ({ ref: context.flowRef(flow), name: context.localise(flow.name) })),
    codes: codes.slice(0, limit).map(({ list, item }) => ({
      codelist: context.codelistRef(list)!,
      id: item.id,
      name: context.localise(item.name),
    })),
    codeCount: codes.length,
    series: series
      .slice(0, limit)
      .map(({ flow, summary }) => ({ flow: context.flowRef(flow), ...describeSeries(context, flow, summary) })),
    seriesCount: series.length,
  };
}

/**
 * Reads a text as a series key, if it has at least three parts. If the first part is a flow's id, the rest is read by
 * that flow. Otherwise the text is read by the flows whose codelists know the most of its codes, and at least one.
 */
async function decodeKey(context: BrowseContext, text: string): Promise<DecodedKey[]> {
  const [first = '', ...rest] = text.split(/[./]/);
  if (rest.length < 2 || !/^[\w@$+*./-]+$/.test(text)) return [];
  const namedFlows = context.flows.filter(({ identity }) => identity.id.toLowerCase() === first.toLowerCase());
  const startsWithFlow = namedFlows.length > 0;
  const partTexts = startsWithFlow ? rest : [first, ...rest];
  const candidates = (startsWithFlow ? namedFlows : context.flows)
    .filter(({ structure }) => structure.dimensions.length >= partTexts.length)
    .map((flow) => {
      const parts = flow.structure.dimensions.map((dimension, position) =>
        decodePart(context, dimension, partTexts[position] ?? ''),
      );
      const knownCodes = parts.flatMap(({ codes }) => codes).filter(({ name }) => name !== null).length;
      // Of two flows that know as many codes, the one for which the text is a whole key wins.
      const wholeKeyBonus = parts.length === partTexts.length ? 0.5 : 0;
      return { flow, parts, score: knownCodes === 0 ? 0 : knownCodes + wholeKeyBonus };
    });
  const bestScore = Math.max(startsWithFlow ? 0 : 1, ...candidates.map(({ score }) => score));
  const decoded: DecodedKey[] = [];
  for (const { flow, parts } of candidates.filter(({ score }) => score === bestScore)) {
    const pattern = new KeyPattern(
      parts.map(({ codes }) => (codes.length > 0 ? codes.map(({ id }) => id) : undefined)),
    );
    const seriesCount = (await context.summariesOf(flow)).filter(({ key }) => pattern.matches(key.text)).length;
    const key = pattern.choices
      .map((codes) => codes?.join('+') ?? '')
      .slice(0, partTexts.length)
      .join('.');
    decoded.push({ flow: context.flowRef(flow), key, series: context.caller ? seriesCount : null, parts });
  }
  return decoded;
}

/** Reads one part of a key, such as `DE+FR`. A code is put into capitals if the codelist has it only in that form. */
function decodePart(context: BrowseContext, dimension: Component, text: string): DecodedKey['parts'][number] {
  const ids = text
    .split('+')
    .filter((code) => ID_PATTERN.test(code))
    .map((code) =>
      dimension.codes?.has(code.toUpperCase()) && !dimension.codes.has(code) ? code.toUpperCase() : code,
    );
  return {
    dimension: describeComponent(context, dimension),
    codes: ids.map((id) => ({ id, name: context.nameOfCode(dimension, id) })),
  };
}
