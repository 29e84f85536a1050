/*
 * An index of notional stocks and its growth rate are not linear in the stocks, so the rank test cannot judge them. They
 * take the safe side: each is hidden if any stock or transaction that it rests on is hidden. A derived one inherits the
 * flags of its inputs. This file does the same for those that were sent.
 *
 * For example, June's stock is confidential. The annual growth rates from this June to next June rest on it, and so does
 * every index from June on, if the base period lies before June.
 */
import { Confidentiality, UNIT_INDEX_BASE } from '../../model/data/flags.js';
import { Period } from '../../model/data/period.js';
import { attributesOf } from '../../model/vintages/block.js';
import { isDerived } from '../../model/vintages/provenance.js';
import { parseBase } from '../derive/methods/index-base.js';
import { strictestOf, type Cell, type Position } from './cell.js';
import { type IndexInputs, type SeriesNode } from './series-graph.js';
import { inputPositions, PeriodCache, type Table } from './table.js';

/**
 * Returns the level that each sent index and growth rate of a table must have, where that is not `free`.
 * It passes over the indices whose histories the table does not have. `levelOf` gives the level at which a current cell is going to be served.
 */
export function findIndexLevels(table: Table, levelOf: (cell: Cell) => Confidentiality): Map<Cell, Confidentiality> {
  const cache = new PeriodCache<SeriesNode, Confidentiality>();
  // A value that is not stored can still be worked out from the index, so it is as hidden as its inputs are.
  const levelAt = (position: Position): Confidentiality =>
    cache.get(position.node, position.period, () => {
      const cell = table.currentAt(position);
      if (cell && !Number.isNaN(cell.value)) return levelOf(cell);
      return inputPositions(position).reduce<Confidentiality>(
        (level, input) => strictestOf(level, levelAt(input)),
        Confidentiality.free,
      );
    });

  const levels = new Map<Cell, Confidentiality>();
  for (const node of table.nodes) {
    const history = node.indexInputs && table.historyOf(node);
    if (!history) continue;
    const inputs = node.indexInputs!;
    const sent = history.state.observations.filter(
      ({ period, value }) => !Number.isNaN(value) && !isDerived(history.provenance, period),
    );
    if (sent.length === 0) continue;
    const namedBase = parseBase(attributesOf(history.state).get(UNIT_INDEX_BASE) ?? '') ?? inputs.base;
    const periods = sent.map(({ period }) => period);
    const chained = inputs.kind === 'index' ? chainLevels(inputs, namedBase, periods, levelAt) : undefined;
    for (const period of periods) {
      const level = chained?.get(period.id) ?? levelOverYear(inputs, period, levelAt);
      if (level > Confidentiality.free) levels.set(table.currentAt({ node, period })!, level);
    }
  }
  return levels;
}

/** Returns the stored indices and growth rates of a table that rest on some series, directly or through others. */
export function findIndicesOn(table: Table, series: Iterable<SeriesNode>): SeriesNode[] {
  const reached = new Set(series);
  // A set's iterator also visits the entries that are added on the way.
  for (const node of reached) for (const dependent of node.dependents) reached.add(dependent);
  return table.nodes.filter((node) => {
    const inputs = node.isStored ? node.indexInputs : undefined;
    return inputs && (reached.has(node) || reached.has(inputs.stock) || reached.has(inputs.transactions));
  });
}

type LevelLookup = (position: Position) => Confidentiality;

/** Returns the strictest level among the values that lead from the period before to this one. */
function levelOfLink({ stock, transactions }: IndexInputs, period: Period, levelAt: LevelLookup): Confidentiality {
  return strictestOf(
    levelAt({ node: stock, period: period.previous }),
    levelAt({ node: stock, period }),
    levelAt({ node: transactions, period }),
  );
}

function levelOverYear(inputs: IndexInputs, period: Period, levelAt: LevelLookup): Confidentiality {
  let level: Confidentiality = Confidentiality.free;
  for (let link = period; period.aYearEarlier.isBefore(link); link = link.previous)
    level = strictestOf(level, levelOfLink(inputs, link, levelAt));
  return level;
}

/** Chains an index both ways from its base, and returns the level of each period by its id. */
function chainLevels(
  inputs: IndexInputs,
  namedBase: Period,
  periods: readonly Period[],
  levelAt: LevelLookup,
): Map<number, Confidentiality> {
  const base = Period.containing(periods[0]!.frequency, namedBase.end);
  const levels = new Map<number, Confidentiality>([[base.id, Confidentiality.free]]);
  for (let period = base; period.isBefore(periods.at(-1)!); period = period.next)
    levels.set(period.next.id, strictestOf(levels.get(period.id)!, levelOfLink(inputs, period.next, levelAt)));
  for (let period = base; periods[0]!.isBefore(period); period = period.previous)
    levels.set(period.previous.id, strictestOf(levels.get(period.id)!, levelOfLink(inputs, period, levelAt)));
  return levels;
}

/**
 * Lists the versions of sent indices and growth rates that start or end at a cell, or at a value that is defined by the
 * cell and is itself not public. A reader who has one of them may be able to work the cell out.
 */
export function listIndicesOn(table: Table, cell: Cell, indexNodes: readonly SeriesNode[]): Cell[] {
  const isPublic = (position: Position): boolean => table.currentAt(position)?.servedLevel === Confidentiality.free;
  const positions = [cell, ...table.dependentsOf(cell).filter((position) => !isPublic(position))];
  return indexNodes.flatMap((node) => {
    const { kind, stock, transactions } = node.indexInputs!;
    return positions
      .filter((position) => position.node === stock || position.node === transactions)
      .flatMap(({ period }) => [
        period,
        kind === 'index' ? period.next : Period.containing(period.frequency, period.start + 370),
      ])
      .flatMap((period) => table.cellsAt({ node, period }))
      .filter(
        (version) =>
          !version.isDerived && !Number.isNaN(version.value) && version.end > cell.start && version.start < cell.end,
      );
  });
}
