/*
 * Secondary suppression for one table: finds the groups that a commit touches, and chooses the cells to hide in each.
 *
 * Normally only cells that have never been served are hidden. If served cells give a primary one away, they are
 * reopened, so that new readers at least do not get the route. For example, June's F was free and is flagged C now. The
 * cells of May to July are reopened, and June's I is hidden. If that is not enough, all periods are reopened.
 */
import { Confidentiality } from '../../model/data/flags.js';
import type { Period } from '../../model/data/period.js';
import type { Audience } from './audience.js';
import { hasAmount, strictestOf, visibleLevelOf, type Cell, type Position } from './cell.js';
import { chooseSecondaryCells, type Exposure } from './choose.js';
import { findGroups, type Group } from './groups.js';
import { inPublicationOrder, isKeptAggregate } from './order.js';
import type { SeriesNode } from './series-graph.js';
import type { Table } from './table.js';

/** An exposure, with the group in which its route can be looked up. */
export interface GroupExposure extends Exposure {
  readonly group: Group;
}

/** What a table needs after a commit. */
export interface Protection {
  /** The level of the mark that each observation needs, by its latest version. */
  readonly marks: Map<Cell, Confidentiality>;
  readonly exposures: GroupExposure[];
}

/** What to protect a table against. */
export interface ProtectionSettings {
  readonly accounts: readonly Audience[];
  /** Tells whether to decide on a marked observation as if it had no mark. That is how a mark comes to be lifted. */
  readonly isUnderReview?: (cell: Cell) => boolean;
}

/** The positions that a commit has changed. */
export interface TouchedPositions extends Iterable<Position> {
  has(position: Position): boolean;
}

/**
 * A search from the primary cells visits several cells for each of them, and one from the changes at least one each.
 */
const CELLS_PER_PRIMARY = 2;
/** If a commit touches only so many periods of each series, it does not pay to count the hidden cells. */
const FEW_PERIODS = 3;

/** Lists the primary cells of a table, in all versions. */
export function listPrimaryCells(table: Table): Cell[] {
  return table.nodes.flatMap((node) => {
    const history = node.indexInputs ? undefined : table.historyOf(node);
    const cells = history?.hiddenPeriods.flatMap((period) => history.cellsAt(period)) ?? [];
    return cells.filter(({ primaryLevel }) => primaryLevel > Confidentiality.free);
  });
}

/** Tells whether every reader has had a cell, and still gets it. */
export function isCommonKnowledge(cell: Cell): boolean {
  if (cell.isKnownZero) return true;
  return hasAmount(cell) && cell.servedLevel === Confidentiality.free && visibleLevelOf(cell) === Confidentiality.free;
}

/** Chooses the secondary cells for the groups that have a touched position. */
export function protectTable(table: Table, touched: TouchedPositions, settings: ProtectionSettings): Protection {
  const seeds = chooseSeeds(table, touched);
  const first = protectGroups(
    table,
    seeds,
    (cell) => touched.has(cell),
    () => false,
    settings,
  );
  if (first.stillExposed.length === 0) return first;
  const windows = [...new Set(first.stillExposed.map(({ period }) => period))];
  const isNear = ({ period }: Cell): boolean => windows.some((window) => isNextTo(period, window));
  const stillExposed = new Set(first.stillExposed);
  const isTouched = (cell: Cell): boolean => stillExposed.has(cell) || touched.has(cell);
  const second = protectGroups(table, [...seeds, ...first.stillExposed], isTouched, isNear, settings);
  if (second.stillExposed.length === 0) return second;
  return protectGroups(table, [...seeds, ...first.stillExposed], isTouched, () => true, settings);
}

/**
 * The groups can be found from the touched cells or from the primary ones. This returns whichever promises less work.
 */
function chooseSeeds(table: Table, touched: TouchedPositions): Cell[] {
  const isLinear = (node: SeriesNode): boolean => !node.indexInputs;
  const positions: Position[] = [];
  let limit = FEW_PERIODS * table.nodes.length;
  let hasCounted = false;
  for (const position of touched) {
    if (isLinear(position.node)) positions.push(position);
    if (positions.length <= limit) continue;
    if (hasCounted) return listPrimaryCells(table);
    hasCounted = true;
    for (const node of table.nodes.filter(isLinear))
      limit += CELLS_PER_PRIMARY * (table.historyOf(node)?.hiddenPeriods.length ?? 0);
  }
  return positions.flatMap((position) => table.cellsAt(position));
}

function isNextTo(period: Period, other: Period): boolean {
  return period.end >= other.previous.start && period.start <= other.next.end;
}

function protectGroups(
  table: Table,
  seeds: readonly Cell[],
  isTouched: (cell: Cell) => boolean,
  isInWindow: (cell: Cell) => boolean,
  { accounts, isUnderReview = () => false }: ProtectionSettings,
): Protection & { stillExposed: Cell[] } {
  const marks = new Map<Cell, Confidentiality>();
  const exposures: GroupExposure[] = [];
  const stillExposed: Cell[] = [];
  const levelOf = (cell: Cell): Confidentiality =>
    strictestOf(
      isKeptAggregate(cell) ? Confidentiality.free : cell.unmarkedLevel,
      isUnderReview(cell) ? Confidentiality.free : cell.mark,
      marks.get(cell.latest) ?? Confidentiality.free,
    );
  const isReopened = (cell: Cell): boolean => isInWindow(cell) || isUnderReview(cell);

  const groups = findGroups(table, seeds, (cell) => cell.isKnownZero || (isCommonKnowledge(cell) && !isInWindow(cell)))
    .map((group) => ({ group, cells: [...group.formulas.keys()] }))
    .filter(
      ({ cells }) => cells.some(isTouched) && cells.some(({ primaryLevel }) => primaryLevel > Confidentiality.free),
    )
    .map((entry) => ({
      ...entry,
      firstDay: entry.cells.reduce((day, { period }) => Math.min(day, period.end), Infinity),
    }))
    .sort((a, b) => a.firstDay - b.firstDay);
  // The order of publication must not go by a value that a later group may still hide.
  const undecided = new Set(groups.flatMap(({ cells }) => cells));

  for (const { group, cells } of groups) {
    const choice = chooseSecondaryCells(group, {
      accounts,
      levelOf,
      isReopened,
      order: (candidates, isPublished) =>
        inPublicationOrder(
          candidates,
          table,
          (cell) =>
            isPublished(cell) ??
            (levelOf(cell) === Confidentiality.free && (!undecided.has(cell) || isCommonKnowledge(cell))),
        ),
    });
    for (const cell of cells) undecided.delete(cell);
    for (const [cell, level] of choice.marks) marks.set(cell, level);
    for (const exposure of choice.exposures) exposures.push({ ...exposure, group });
    for (const cell of choice.stillExposed) stillExposed.push(cell);
  }
  return { marks, exposures, stillExposed };
}
