import { labelOf, type ItemScheme } from '../../model/structures/artefact.js';
import { GatewayError } from '../../model/errors.js';
import { groupBy } from '../../model/group-by.js';
import { parseReference, refersTo, type Identity } from '../../model/structures/identity.js';
import type { Component } from '../../model/structures/structure.js';
import { quote } from '../../model/text.js';
import { latestVersions } from '../../model/structures/version.js';
import { treeOf } from '../../rules/search/code-tree.js';
import { partOf } from '../../rules/structures/partial-schemes.js';
import { TextSearch } from '../../rules/search/text-search.js';
import type { Summary } from '../series/summaries.js';
import type { View } from './view.js';

/** A dimension or an attribute that takes its codes from a list. */
export interface Usage {
  readonly flow: string;
  readonly component: string;
  readonly isDimension: boolean;
}

export interface CodelistEntry extends Identity {
  /** What names it in a URL. */
  readonly ref: string;
  readonly name: string;
  readonly size: number;
  readonly usedBy: readonly Usage[];
}

export interface CodeEntry {
  readonly id: string;
  readonly name: string;
  readonly description: string | null;
  readonly depth: number;
  readonly hasChildren: boolean;
  /** False for a code that is only listed because one below it fits the search. */
  readonly fits: boolean;
  /** The dimensions in which it has series, each with the key that selects those. */
  readonly series: readonly {
    readonly flow: string;
    readonly dimension: string;
    readonly key: string;
    readonly count: number;
  }[];
}

export interface CodePage extends CodelistEntry {
  /** How many rows the tree has, and how many of them fit the search. */
  readonly total: number;
  readonly fitting: number;
  readonly codes: readonly CodeEntry[];
}

export interface CodeQuery {
  readonly text: string;
  /** The codes whose children are left out. A search opens them all. */
  readonly closed: readonly string[];
  readonly offset: number;
  readonly limit: number;
}

export function listCodelists(view: View): CodelistEntry[] {
  return view.codelists.map((list) => entryOf(view, list));
}

/** A page of a codelist as a tree: each code is followed by those below it. */
export async function listCodes(
  view: View,
  name: string,
  { text, closed, offset, limit }: CodeQuery,
): Promise<CodePage> {
  const reference = parseReference(name);
  const [list] = latestVersions(
    view.codelists.filter((one) => reference && refersTo(reference, one)),
    (one) => one,
  );
  if (!list) throw new GatewayError('not-found', `There is no codelist ${quote(name)}.`);
  const search = new TextSearch(text);
  const fitting = new Set(list.items.filter((item) => search.rank(item) !== undefined).map(({ id }) => id));
  const rows = treeOf(partOf(list, fitting, true).items, new Set(search.terms.length > 0 ? [] : closed));
  const counts = await countsOf(view, list);
  const codes = rows
    .slice(offset, offset + limit)
    .map(({ item: { id, name: own, description }, depth, hasChildren }) => ({
      id,
      name: view.text(own),
      description: description ? view.text(description) : null,
      depth,
      hasChildren,
      fits: fitting.has(id),
      series: counts.flatMap(({ flow, dimension, position, byCode }) =>
        byCode.has(id) ? { flow, dimension, key: '.'.repeat(position) + id, count: byCode.get(id)!.length } : [],
      ),
    }));
  return { ...entryOf(view, list), total: rows.length, fitting: fitting.size, codes };
}

function entryOf(view: View, list: ItemScheme): CodelistEntry {
  const { agency, id, version, name, items } = list;
  const usedBy = view.flows.flatMap((flow) =>
    [...flow.structure.dimensions, ...flow.structure.attributes]
      .filter((component) => takes(component, list))
      .map((component) => ({
        flow: view.flowRef(flow),
        component: component.id,
        isDimension: flow.structure.dimensions.includes(component),
      })),
  );
  return { ref: view.codelistRef(list)!, agency, id, version, name: view.text(name), size: items.length, usedBy };
}

function takes({ scheme }: Component, list: ItemScheme): boolean {
  return scheme !== undefined && labelOf(scheme) === labelOf(list);
}

async function countsOf(
  view: View,
  list: ItemScheme,
): Promise<{ flow: string; dimension: string; position: number; byCode: Map<string, Summary[]> }[]> {
  const counts = [];
  for (const flow of view.flows) {
    for (const [position, dimension] of flow.structure.dimensions.entries()) {
      if (!takes(dimension, list)) continue;
      const byCode = groupBy(await view.seriesOf(flow), ({ key }) => key.codes[position]!);
      counts.push({ flow: view.flowRef(flow), dimension: dimension.id, position, byCode });
    }
  }
  return counts;
}
