/*
 * Works out what one commit calls for in one table: the marks to set, and the primary cells that are exposed.
 * The rules are in rules/suppression. This file adds what depends on a family's mode, and joins the rank test with the
 * rule for indices.
 */
import { Confidentiality } from '../../model/data/flags.js';
import type { SuppressionMode } from '../../model/families/family.js';
import { groupBy } from '../../model/group-by.js';
import { CONSUMERS, PUBLIC, type Audience } from '../../rules/suppression/audience.js';
import { auditIndices, listTerms, type RouteTerm } from '../../rules/suppression/audit.js';
import { strictestOf, visibleLevelOf, type Cell } from '../../rules/suppression/cell.js';
import type { Group } from '../../rules/suppression/groups.js';
import { findIndexLevels, findIndicesOn } from '../../rules/suppression/indices.js';
import { listPrimaryCells, protectTable, type GroupExposure } from '../../rules/suppression/protect.js';
import type { SeriesNode } from '../../rules/suppression/series-graph.js';
import { View } from '../../rules/suppression/view.js';
import type { ChangedSeries, KeySets } from './changed-series.js';
import type { StoredTable } from './read-tables.js';
import { markFor, type MarkChange } from './write-marks.js';

/** A primary cell that can be worked out, unless other cells are hidden. */
export interface ExposedCell {
  readonly primary: Cell;
  readonly audience: Audience;
  /** Whether what has been served before gives the cell away already. */
  readonly isAlreadyDisclosed: boolean;
  /** The observations that have to be hidden for it, each with the level of its mark. */
  readonly cover: ReadonlyMap<Cell, Confidentiality>;
  /** Returns the cells from which it follows. That takes another elimination, so it is only done on demand. */
  route(): readonly RouteTerm[];
}

/** Returns the mode of suppression that a series' family file sets. */
export function modeOf({ flow }: Pick<SeriesNode, 'flow'>): SuppressionMode {
  return flow.family?.suppression.mode ?? 'off';
}

/**
 * Returns the marks that a table needs after a commit, in the flows that apply them, and the cells that are exposed.
 */
export async function assessTable(
  table: StoredTable,
  changed: ChangedSeries,
  accounts: readonly Audience[],
): Promise<{ marks: MarkChange[]; exposed: ExposedCell[] }> {
  const touched = changed.positionsIn(table);
  const { marks, exposures } = protectTable(table, touched, { accounts });
  const routes = new Routes();
  const exposed = [...groupBy(exposures, ({ primary }) => primary)].map(([primary, own]): ExposedCell => {
    const lost = own.find(({ hidden }) => !hidden);
    const first = lost ?? own[0]!;
    return {
      primary,
      audience: first.audience,
      isAlreadyDisclosed: lost !== undefined,
      cover: new Map(own.flatMap(({ hidden }) => (hidden ? [[hidden, marks.get(hidden)!]] : []))),
      route: () => routes.of(first),
    };
  });

  const affected = table.nodes.filter((node) => (node.indexInputs ? changed.sent : changed.hidden).covers(node));
  await table.readIndices(findIndicesOn(table, [...affected, ...[...marks.keys()].map(({ node }) => node)]));
  const indexLevels = findIndexLevels(table, (cell) =>
    strictestOf(visibleLevelOf(cell), marks.get(cell) ?? Confidentiality.free),
  );
  if (indexLevels.size > 0) {
    const disclosed = new Set(
      exposed.filter(({ isAlreadyDisclosed }) => isAlreadyDisclosed).map(({ primary }) => primary),
    );
    const primaries = listPrimaryCells(table).filter((cell) => touched.has(cell));
    for (const audience of [PUBLIC, CONSUMERS]) {
      for (const { primary, route } of auditIndices(table, primaries, audience)) {
        if (disclosed.has(primary)) continue;
        disclosed.add(primary);
        exposed.push({ primary, audience, isAlreadyDisclosed: true, cover: new Map(), route: () => route });
      }
    }
  }
  return {
    marks: toApply(new Map([...marks, ...indexLevels])),
    exposed: exposed.filter(({ primary }) => modeOf(primary.node) !== 'off'),
  };
}

/** Returns the marks that the sent indices and growth rates need which rest on some series, for the stored flags. */
export async function markIndices(table: StoredTable, keys: KeySets): Promise<MarkChange[]> {
  await table.readIndices(
    findIndicesOn(
      table,
      table.nodes.filter((node) => keys.covers(node)),
    ),
  );
  return toApply(findIndexLevels(table, visibleLevelOf));
}

function toApply(levels: ReadonlyMap<Cell, Confidentiality>): MarkChange[] {
  return [...levels]
    .filter(([cell, level]) => modeOf(cell.node) === 'apply' && level > visibleLevelOf(cell))
    .map(([cell, level]) => markFor(cell, level));
}

/** Finds routes. One elimination serves all cells of a group that are exposed to the same audience in the same way. */
class Routes {
  private readonly views = new Map<Group, Map<string, View>>();

  of({ group, audience, primary, hidden }: GroupExposure): RouteTerm[] {
    if (!this.views.has(group)) this.views.set(group, new Map());
    const views = this.views.get(group)!;
    const name = `${audience.name} ${hidden ? 'without new marks' : 'as served'}`;
    if (!views.has(name)) {
      const levelOf = (cell: Cell): number => Math.min(cell.servedLevel, hidden ? visibleLevelOf(cell) : Infinity);
      views.set(
        name,
        new View(group, { audience, isServed: (cell) => levelOf(cell) <= audience.clearance, withRoutes: true }),
      );
    }
    const view = views.get(name)!;
    return view.isRecoverable(primary) ? listTerms(view.routeTo(primary)) : [];
  }
}
