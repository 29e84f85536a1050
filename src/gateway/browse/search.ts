import { GatewayError } from '../../model/errors.js';
import { ID } from '../../model/structures/identity.js';
import { KeyPattern } from '../../model/queries/key-pattern.js';
import type { Component } from '../../model/structures/structure.js';
import { seriesFitting } from '../../rules/search/series-search.js';
import { TextSearch } from '../../rules/search/text-search.js';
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

/** Looks for a text among flows, codes and the series that the reader can see, and reads it as a key. */
export async function search(view: View, text: string, limit: number): Promise<SearchResults> {
  const wanted = new TextSearch(text);
  if (wanted.terms.length === 0)
    throw new GatewayError('invalid', 'q is empty. Give a code, words of a name, or a series key.');
  const codes = view.codelists
    .flatMap((list) =>
      list.items.map((item) => ({ list, item, rank: wanted.rank(item) })).filter(({ rank }) => rank !== undefined),
    )
    .sort((a, b) => a.rank! - b.rank!);
  const found = [];
  for (const flow of view.flows) {
    const fitting = seriesFitting(wanted, flow, await view.seriesOf(flow));
    const byWholeWords = new Set(seriesFitting(wanted, flow, fitting, 'whole words'));
    found.push(fitting.map((summary) => ({ flow, summary, rank: byWholeWords.has(summary) ? 0 : 1 })));
  }
  const series = found.flat().sort((a, b) => a.rank - b.rank);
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
      .slice(0, limit)
      .map(({ flow, summary }) => ({ flow: view.flowRef(flow), ...seriesEntry(view, flow, summary) })),
    seriesCount: series.length,
  };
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
    decoded.push({ flow: view.flowRef(flow), key, series: view.caller ? series : null, parts: read });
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
