import { Refusal } from '../../model/errors.js';
import type { Flow } from '../../model/flow.js';
import { ID } from '../../model/identity.js';
import { KeyPattern } from '../../model/key-pattern.js';
import type { Component } from '../../model/structure.js';
import { TextSearch } from '../../rules/text-search.js';
import type { Summary } from '../summaries.js';
import { componentEntry, type ComponentEntry } from './flows.js';
import { seriesEntry, type SeriesEntry } from './series.js';
import type { View } from './view.js';

/** A key, or the start of one, read by the dimensions of one flow. */
export interface DecodedKey {
  readonly flow: string;
  readonly key: string;
  /** How many series it selects. Null where the caller may not read data. */
  readonly series: number | null;
  /** A code without a name is not in its list, and a dimension without codes is open. */
  readonly parts: readonly {
    readonly dimension: ComponentEntry;
    readonly codes: readonly { readonly id: string; readonly name: string | null }[];
  }[];
}

export interface SearchResults {
  readonly keys: readonly DecodedKey[];
  readonly flows: readonly { readonly ref: string; readonly name: string }[];
  readonly codes: readonly { readonly codelist: string; readonly id: string; readonly name: string }[];
  readonly codeCount: number;
  readonly series: readonly (SeriesEntry & { readonly flow: string })[];
  readonly seriesCount: number;
}

const TITLES = ['TITLE', 'TITLE_COMPL', 'NAT_TITLE'];

/** Looks for a text among flows, codes and the series that the reader can see, and reads it as a key. */
export async function search(view: View, text: string, limit: number): Promise<SearchResults> {
  const wanted = new TextSearch(text);
  if (wanted.terms.length === 0)
    throw new Refusal('invalid', 'q is empty. Give a code, words of a name, or a series key.');
  const codes = view.codelists
    .flatMap((list) =>
      list.items.map((item) => ({ list, item, rank: wanted.rank(item) })).filter(({ rank }) => rank !== undefined),
    )
    .sort((a, b) => a.rank! - b.rank!);
  const series = [];
  for (const flow of view.flows)
    series.push(seriesFitting(wanted, flow, await view.seriesOf(flow)).map((summary) => ({ flow, summary })));
  return {
    keys: await decodings(view, text.trim()),
    flows: view.flows
      .filter((flow) => wanted.rank({ id: flow.identity.id, name: flow.name }) !== undefined)
      .map((flow) => ({ ref: view.flowRef(flow), name: view.text(flow.name) })),
    codes: codes
      .slice(0, limit)
      .map(({ list, item }) => ({ codelist: view.codelistRef(list)!, id: item.id, name: view.text(item.name) })),
    codeCount: codes.length,
    series: series
      .flat()
      .slice(0, limit)
      .map(({ flow, summary }) => ({ flow: view.flowRef(flow), ...seriesEntry(view, flow, summary) })),
    seriesCount: series.flat().length,
  };
}

/** Each word must be the flow, one of the codes, the start of a word in a name or title, or a stretch of the key. */
function seriesFitting(
  { terms }: TextSearch,
  { structure, identity }: Flow,
  summaries: readonly Summary[],
): readonly Summary[] {
  return terms.reduce((left, term) => {
    if (term === identity.id.toLowerCase()) return left;
    if (term.includes('.'))
      return left.filter(({ key }) => `.${identity.id}.${key.text}.`.toLowerCase().includes(term));
    const begins = new RegExp(`(?<![\\p{L}\\p{N}])${term.replace(/[$()*+?[\\\]^{|}]/g, '\\$&')}`, 'u');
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

/** By the flow that the text begins with, or else by those that know the most of its codes. */
async function decodings(view: View, text: string): Promise<DecodedKey[]> {
  const [first = '', ...rest] = text.split(/[./]/);
  if (rest.length < 2 || !/^[\w@$+*./-]+$/.test(text)) return [];
  const named = view.flows.filter(({ identity }) => identity.id.toLowerCase() === first.toLowerCase());
  const parts = named.length > 0 ? rest : [first, ...rest];
  const readings = (named.length > 0 ? named : view.flows)
    .filter(({ structure }) => structure.dimensions.length >= parts.length)
    .map((flow) => {
      const read = flow.structure.dimensions.map((dimension, at) => readPart(view, dimension, parts[at] ?? ''));
      const known = read.flatMap(({ codes }) => codes).filter(({ name }) => name !== null).length;
      return { flow, read, score: known === 0 ? 0 : known + (read.length === parts.length ? 0.5 : 0) };
    });
  const best = Math.max(named.length > 0 ? 0 : 1, ...readings.map(({ score }) => score));
  const decoded: DecodedKey[] = [];
  for (const { flow, read } of readings.filter(({ score }) => score === best)) {
    const pattern = new KeyPattern(read.map(({ codes }) => (codes.length > 0 ? codes.map(({ id }) => id) : undefined)));
    const series = (await view.seriesOf(flow)).filter(({ key }) => pattern.matches(key.text)).length;
    const key = pattern.choices
      .map((codes) => codes?.join('+') ?? '')
      .slice(0, parts.length)
      .join('.');
    decoded.push({ flow: view.flowRef(flow), key, series: view.reader ? series : null, parts: read });
  }
  return decoded;
}

function readPart(view: View, dimension: Component, part: string): DecodedKey['parts'][number] {
  const ids = part
    .split('+')
    .filter((code) => ID.test(code))
    .map((code) =>
      dimension.codes?.has(code.toUpperCase()) && !dimension.codes.has(code) ? code.toUpperCase() : code,
    );
  return {
    dimension: componentEntry(view, dimension),
    codes: ids.map((id) => ({ id, name: view.nameOf(dimension, id) })),
  };
}
