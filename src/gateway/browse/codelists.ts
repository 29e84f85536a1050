import { GatewayError } from '../../model/errors.js';
import { groupBy } from '../../model/group-by.js';
import { labelOf, type ItemScheme } from '../../model/structures/artefact.js';
import { parseReference, refersTo, type Identity } from '../../model/structures/identity.js';
import type { Component } from '../../model/structures/structure.js';
import { keepLatestVersions } from '../../model/structures/version.js';
import { quote } from '../../model/text.js';
import { buildTreeRows } from '../../rules/search/code-tree.js';
import { TextSearch } from '../../rules/search/text-search.js';
import { buildPartialScheme } from '../../rules/structures/partial-schemes.js';
import type { SeriesSummary } from '../series/summaries.js';
import type { BrowseContext } from './context.js';

/** A dimension or an attribute of a flow that takes its codes from a codelist. */
export interface CodelistUsage {
  readonly flow: string;
  readonly component: string;
  readonly isDimension: boolean;
}

/** One codelist in the list of codelists. */
export interface CodelistEntry extends Identity {
  /** The reference that names the codelist in a URL. */
  readonly ref: string;
  readonly name: string;
  /** The number of its codes. */
  readonly size: number;
  readonly usedBy: readonly CodelistUsage[];
}

/** One code, as a row in the tree of its codelist. */
export interface CodeEntry {
  readonly id: string;
  readonly name: string;
  readonly description: string | null;
  readonly depth: number;
  readonly hasChildren: boolean;
  /** Whether the code matches the search. A code that does not is listed because one of its descendants does. */
  readonly fits: boolean;
  /** Each dimension in which some series have this code, with the key that selects those series and their number. */
  readonly series: readonly {
    readonly flow: string;
    readonly dimension: string;
    readonly key: string;
    readonly count: number;
  }[];
}

/** A codelist with one page of its codes. */
export interface CodePage extends CodelistEntry {
  /** The number of rows in the tree, over all pages. */
  readonly total: number;
  /** The number of codes that match the search. */
  readonly fitting: number;
  readonly codes: readonly CodeEntry[];
}

/** Selects a page of a codelist's tree. */
export interface CodeQuery {
  /** The words to search for. An empty text matches every code. */
  readonly text: string;
  /** The codes whose children are left out. This is ignored during a search, so that no match is hidden. */
  readonly closed: readonly string[];
  readonly offset: number;
  readonly limit: number;
}

/** The series of one flow, grouped by their code in one dimension. */
interface DimensionSeries {
  readonly flow: string;
  readonly dimension: string;
  readonly position: number;
  readonly byCode: ReadonlyMap<string, SeriesSummary[]>;
}

/** Lists every codelist, with the components that use it. */
export function listCodelists(context: BrowseContext): CodelistEntry[] {
  return context.codelists.map((codelist) => describeCodelist(context, codelist));
}

/**
 * Returns a page of a codelist as the rows of a tree, in which each code is followed by its descendants.
 * If `codelistName` has no version, it means the latest one.
 */
export async function listCodes(
  context: BrowseContext,
  codelistName: string,
  { text, closed, offset, limit }: CodeQuery,
): Promise<CodePage> {
  const reference = parseReference(codelistName);
  const candidates = context.codelists.filter((candidate) => reference && refersTo(reference, candidate));
  const [codelist] = keepLatestVersions(candidates, (candidate) => candidate);
  if (!codelist) throw new GatewayError('not-found', `There is no codelist ${quote(codelistName)}.`);
  const search = new TextSearch(text);
  const matchingIds = new Set(codelist.items.filter((item) => search.rank(item) !== undefined).map(({ id }) => id));
  const matchesAndAncestors = buildPartialScheme(codelist, matchingIds, true).items;
  const rows = buildTreeRows(matchesAndAncestors, new Set(search.terms.length > 0 ? [] : closed));
  const dimensions = await groupSeriesByCode(context, codelist);
  const codes = rows.slice(offset, offset + limit).map(({ item: { id, name, description }, depth, hasChildren }) => ({
    id,
    name: context.localise(name),
    description: description ? context.localise(description) : null,
    depth,
    hasChildren,
    fits: matchingIds.has(id),
    series: dimensions.flatMap(({ flow, dimension, position, byCode }) =>
      byCode.has(id) ? { flow, dimension, key: '.'.repeat(position) + id, count: byCode.get(id)!.length } : [],
    ),
  }));
  return { ...describeCodelist(context, codelist), total: rows.length, fitting: matchingIds.size, codes };
}

function describeCodelist(context: BrowseContext, codelist: ItemScheme): CodelistEntry {
  const { agency, id, version, name, items } = codelist;
  const usedBy = context.flows.flatMap((flow) =>
    [...flow.structure.dimensions, ...flow.structure.attributes]
      .filter((component) => usesCodelist(component, codelist))
      .map((component) => ({
        flow: context.flowRef(flow),
        component: component.id,
        isDimension: flow.structure.dimensions.includes(component),
      })),
  );
  const ref = context.codelistRef(codelist)!;
  return { ref, agency, id, version, name: context.localise(name), size: items.length, usedBy };
}

function usesCodelist({ scheme }: Component, codelist: ItemScheme): boolean {
  return scheme !== undefined && labelOf(scheme) === labelOf(codelist);
}

/** Groups the series that the caller may see by their code, for each dimension of any flow that uses the codelist. */
async function groupSeriesByCode(context: BrowseContext, codelist: ItemScheme): Promise<DimensionSeries[]> {
  const dimensions: DimensionSeries[] = [];
  for (const flow of context.flows) {
    for (const [position, dimension] of flow.structure.dimensions.entries()) {
      if (!usesCodelist(dimension, codelist)) continue;
      const byCode = groupBy(await context.summariesOf(flow), ({ key }) => key.codes[position]!);
      dimensions.push({ flow: context.flowRef(flow), dimension: dimension.id, position, byCode });
    }
  }
  return dimensions;
}
