/*
 * An index of notional stocks and its growth rate are not linear in the stocks, so the rank test cannot judge them.
 * They take the safe side: each is hidden if any stock or transaction that it rests on is hidden. A derived one
 * inherits the flags of its inputs. This file does the same for those that were sent.
 *
 * For example, June's stock is confidential. The annual growth rates from this June to next June rest on it, and so
 * does every index from June on, if the base period lies before June.
 */
import { Confidentiality, UNIT_INDEX_BASE } from '../../model/data/flags.js';
import { Period } from '../../model/data/period.js';
import { attributesOf } from '../../model/vintages/block.js';
import { isDerived } from '../../model/vintages/provenance.js';
import { parseBase } from '../derive/methods/index-base.js';
import { hasAmount, strictestOf, type Cell, type Position } from './cell.js';
import { type IndexInputs, type SeriesNode } from './series-graph.js';
import { inputPositions, PeriodCache, type Table } from './table.js';

/**
 * Returns the level that each sent index and growth rate of a table must have, where that is not `free`.
 * It passes over the indices whose histories the table does not have. `levelOf` gives the level at which a current cell
 * is going to be served. With `withReplaced`, a primary value counts even if it has been revised or deleted.
 */
export function findIndexLevels(
  table: Table,
  levelOf: (cell: Cell) => Confidentiality,
  withReplaced = false,
): Map<Cell, Confidentiality> {
  const strictestAmong = (levels: readonly Confidentiality[]): Confidentiality =>
    levels.reduce((a, b) => strictestOf(a, b), Confidentiality.free);
  const storedLevelAt = (position: Position): Confidentiality => {
    const cell = table.currentAt(position);
    const replaced = withReplaced ? table.cellsAt(position).filter(({ end }) => end !== Infinity) : [];
    const current = cell && !Number.isNaN(cell.value) ? levelOf(cell) : Confidentiality.free;
    return strictestAmong([current, ...replaced.map(({ primaryLevel }) => primaryLevel)]);
  };
  const cache = new PeriodCache<SeriesNode, Confidentiality>();
  const levelAt = (position: Position): Confidentiality =>
    cache.get(position.node, position.period, () => {
      const cell = table.currentAt(position);
      if (cell && hasAmount(cell)) return storedLevelAt(position);
      // A value that is not stored can still be worked out from the index. So it is as hidden as its inputs are, and as
      // the other terms of its equations.
      const terms = position.node.equations.nodes.map((node) => storedLevelAt({ node, period: position.period }));
      return strictestAmong([...terms, ...inputPositions(position).map(levelAt)]);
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
  for (const node of reached) for (const linked of [...node.dependents, ...node.equations.nodes]) reached.add(linked);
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
 * Lists the served versions of sent indices and growth rates that start or end at a cell, or at a value that is defined
 * by the cell and is itself not public. A reader who has one of them may be able to work the cell out.
 */
export function listIndicesOn(
  table: Table,
  cell: Cell,
  indexNodes: readonly SeriesNode[],
  isServed: (version: Cell) => boolean,
): Cell[] {
  const isPublic = (position: Position): boolean => table.currentAt(position)?.servedLevel === Confidentiality.free;
  const positions = [cell, ...table.dependentsOf(cell).filter((position) => !isPublic(position))];
  const found = new Set<Cell>();
  for (const node of indexNodes) {
    const { kind, stock, transactions } = node.indexInputs!;
    const servedIn = (period: Period): Cell[] =>
      table
        .cellsAt({ node, period })
        .filter(
          (version) =>
            isServed(version) &&
            !version.isDerived &&
            !Number.isNaN(version.value) &&
            version.end > cell.start &&
            version.start < cell.end,
        );
    for (const { node: input, period } of positions) {
      if (input !== stock && input !== transactions) continue;
      // A growth rate tells something by itself, and an index only together with its neighbour.
      const aYearLater = Period.containing(period.frequency, period.start + 370);
      const ending = kind === 'growth' ? [period] : [period.previous, period];
      const starting = kind === 'growth' ? [aYearLater] : [period, period.next];
      for (const periods of input === stock ? [ending, starting] : [ending]) {
        const versions = periods.map(servedIn);
        if (versions.every(({ length }) => length > 0)) for (const version of versions.flat()) found.add(version);
      }
    }
  }
  return [...found];
}
