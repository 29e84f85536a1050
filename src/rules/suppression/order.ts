/*
 * The order in which new cells are offered for publication. A cell that would give a primary one away is hidden, so the
 * last cell of each route is the one that is hidden. For example, if F is confidential in A = F + I + J, and I was
 * the smallest when it was last served, then A and J are published, and I is hidden.
 *
 * No hidden value plays a part, or the pattern of hidden cells would tell something about it.
 */
import { Confidentiality } from '../../model/data/flags.js';
import { groupBy } from '../../model/group-by.js';
import { compareBytes } from '../../model/text.js';
import type { Cell, Position } from './cell.js';
import type { SeriesNode } from './series-graph.js';
import type { Table } from './table.js';

/** How many periods back the last served value of a series is looked for. */
const MAX_LOOK_BACK = 36;

/**
 * Yields cells from the first to be published to the first to be hidden. Each period is sorted only when its turn
 * comes, so that `isPublic` can reflect what has been decided for the periods before.
 */
export function* inPublicationOrder(
  cells: readonly Cell[],
  table: Table,
  isPublic: (cell: Cell) => boolean,
): Generator<Cell> {
  // A month goes before the quarter that ends with it.
  const stageOf = ({ node, period }: Cell): number[] => [isKept(node) ? 0 : 1, period.end, -period.start];
  const stages = [...groupBy(cells, (cell) => stageOf(cell).join()).values()];
  for (const stage of stages.sort((a, b) => compareLists(stageOf(a[0]!), stageOf(b[0]!)))) {
    const ranked = stage.map((cell) => ({ cell, rank: rankOf(cell, table, isPublic) }));
    ranked.sort(
      (a, b) =>
        compareLists(a.rank, b.rank) ||
        compareBytes(b.cell.node.key.text, a.cell.node.key.text) ||
        a.cell.start - b.cell.start,
    );
    for (const { cell } of ranked) yield cell;
  }
}

/** Tells whether the family file's `suppression.keep` moves a series to the front. */
function isKept({ flow, key }: SeriesNode): boolean {
  return flow.family?.suppression.keep.some((selector) => selector.matches(key)) === true;
}

/**
 * Tells whether a cell is an area's derived value that the family file wants published. It may be hidden for now,
 * because fewer than three of its members are. It is treated as published, so that members are marked in its place, and
 * the next compilation frees it.
 */
export function isKeptAggregate({ node, isDerived, end }: Cell): boolean {
  return isDerived && end === Infinity && node.definition !== undefined && 'members' in node.definition && isKept(node);
}

function rankOf(cell: Cell, table: Table, isPublic: (cell: Cell) => boolean): number[] {
  const { node, period } = cell;
  const lastServed = findLastServed(cell, table, isPublic);
  const previous = table.currentAt({ node, period: period.previous });
  return [
    // A national bank may publish its free figures elsewhere, so they are no cover, and the area's total gives way.
    node.definition && 'members' in node.definition ? 1 : 0,
    kindRankOf(node),
    // A zero is easily guessed, and so gives no cover.
    cell.value === 0 || lastServed === 0 ? 0 : 1,
    // The pattern stays where it was in the period before.
    previous && isPublic(previous) ? 0 : 1,
    lastServed === undefined ? 1 : -Math.abs(lastServed),
    // Without a served value to go by, a total is taken to be larger than its parts.
    -node.depth,
  ];
}

/** Stocks and volumes come first, then adjustments, and then transactions and rates. */
function kindRankOf(node: SeriesNode): number {
  const { definition } = node;
  if (definition && 'members' in definition) return kindRankOf(definition.members[0]!.series);
  const isRate = node.dependents.some(
    ({ definition: other }) => other?.kind === 'average' && other.members.some(({ series }) => series === node),
  );
  if (isRate || definition?.kind === 'transactions') return 2;
  return node.isAdjustment ? 1 : 0;
}

function findLastServed(cell: Cell, table: Table, isPublic: (cell: Cell) => boolean): number | undefined {
  const wasServed = (version: Cell): boolean =>
    version !== cell && (version.servedLevel === Confidentiality.free || isPublic(version));
  let position: Position = cell;
  for (let step = 0; step <= MAX_LOOK_BACK; step++) {
    const served = table.cellsAt(position).findLast(wasServed);
    if (served?.isKnownZero) return 0;
    if (served && !Number.isNaN(served.value)) return served.value;
    position = { node: cell.node, period: position.period.previous };
  }
  return undefined;
}

function compareLists(a: readonly number[], b: readonly number[]): number {
  const index = a.findIndex((value, position) => value !== b[position]);
  return index < 0 ? 0 : a[index]! - b[index]!;
}
