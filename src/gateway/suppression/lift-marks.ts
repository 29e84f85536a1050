/*
 * Lifts the secondary marks that are no longer needed, in a commit of the gateway's own. A mark is only reviewed when a
 * cell that it was linked to has been freed, and it only goes if the rank test passes without it.
 *
 * For example, June's I was marked to cover June's F. The reporter sends F again as free, with the same value. The mark
 * on I is lifted. Had the value been another, the earlier one would stay confidential, and so the mark would stay too.
 */
import { Confidentiality } from '../../model/data/flags.js';
import type { Receipt } from '../../model/transmissions/receipt.js';
import type { Audience } from '../../rules/suppression/audience.js';
import { strictestOf, visibleLevelOf, type Cell } from '../../rules/suppression/cell.js';
import { findGroups } from '../../rules/suppression/groups.js';
import { findIndexLevels } from '../../rules/suppression/indices.js';
import { isCommonKnowledge, protectTable } from '../../rules/suppression/protect.js';
import type { SeriesNode } from '../../rules/suppression/series-graph.js';
import type { Table } from '../../rules/suppression/table.js';
import type { ChangeSource } from '../commit/change-source.js';
import { commitOwn, createOwnContext } from '../files/own-transmission.js';
import type { Gateway } from '../gateway.js';
import { KeySets } from './changed-series.js';
import { readAccounts, readTables } from './read-tables.js';
import { markFor, toChangeBatches, type MarkChange } from './write-marks.js';

/** Tells whether a flag has been relaxed since the marks were last reviewed. */
export function hasMarksToReview(gateway: Gateway): Promise<boolean> {
  return gateway.store.read.suppression.hasFreed();
}

/** Reviews the marks round the cells that have been freed. It returns a receipt if it has lifted any. */
export async function liftMarks(gateway: Gateway): Promise<Receipt | undefined> {
  if (!(await hasMarksToReview(gateway))) return undefined;
  return gateway.store.write(async (tables) => {
    const { catalogue, commit: head } = await gateway.snapshot(tables);
    const environment = gateway.commitEnvironment(catalogue);
    const freed = new KeySets();
    for (const { flow, key } of await tables.suppression.freed()) freed.add(flow, key);
    await tables.suppression.clearFreed();

    const accounts = await readAccounts(tables);
    const marks: MarkChange[] = [];
    const selection = {
      labels: freed.byFlow.keys(),
      isWanted: (nodes: readonly SeriesNode[]) => nodes.some((node) => freed.covers(node)),
    };
    for await (const table of readTables({ ...environment, tables, headCommitId: head.id }, selection)) {
      await table.readIndices();
      // A flag that is relaxed in a scheduled flow waits for its publication, but a mark in another flow would not.
      const waiting = table.nodes.filter(
        (node) => freed.covers(node) && table.historyOf(node)?.commits.firstServed(head.id) === Infinity,
      );
      for (const mark of reviewTable(table, freed, accounts))
        if (waiting.every(({ flow }) => flow === mark.flow)) marks.push(mark);
    }
    if (marks.length === 0) return undefined;

    const context = createOwnContext(gateway.clock());
    context.counts.series = new Set(marks.map(({ flow, key }) => `${flow.label} ${key.text}`)).size;
    context.counts.observations = marks.length;
    context.counts.reflagged = marks.length;
    const source: ChangeSource = {
      context,
      sent: [],
      batches: (blocks, baseCommitId) => toChangeBatches(marks, blocks, baseCommitId, 'lifted'),
      decide: () => ({ status: 'accept' }),
    };
    const flows = [...new Set(marks.map(({ flow }) => flow))];
    const note = 'Lifting of secondary marks that are no longer needed';
    return commitOwn(tables, { source, flows, note, report: () => formatReport(marks) }, environment);
  });
}

/** Returns the marks of a table that can go, or be relaxed from D to N. */
function reviewTable(table: Table, freed: KeySets, accounts: readonly Audience[]): MarkChange[] {
  const onceHidden = (node: SeriesNode): Cell[] => {
    const history = table.historyOf(node);
    return history?.hiddenPeriods.flatMap((period) => history.cellsAt(period)) ?? [];
  };
  const isMarked = (cell: Cell): boolean => cell.end === Infinity && cell.mark > Confidentiality.free;
  const freedCells = new Set(
    table.nodes
      .filter((node) => !node.indexInputs && freed.covers(node))
      .flatMap(onceHidden)
      .filter(({ end, unmarkedLevel }) => end === Infinity && unmarkedLevel < Confidentiality.confidential),
  );
  const linked = findGroups(table, freedCells, (cell) => isCommonKnowledge(cell) && !freedCells.has(cell));
  const reviewed = new Set(
    linked.flatMap(({ formulas }) => [...formulas.keys()].map(({ latest }) => latest)).filter(isMarked),
  );

  const isUnderReview = (cell: Cell): boolean => reviewed.has(cell.latest);
  const touched = {
    has: (position: Parameters<Table['cellsAt']>[0]) => table.cellsAt(position).some(isUnderReview),
    [Symbol.iterator]: () => reviewed.values(),
  };
  const needed = protectTable(table, touched, { accounts, isUnderReview }).marks;
  const levelOf = (cell: Cell): Confidentiality =>
    isUnderReview(cell)
      ? strictestOf(cell.unmarkedLevel, needed.get(cell) ?? Confidentiality.free)
      : visibleLevelOf(cell);
  const indexLevels = findIndexLevels(table, levelOf, true);
  const markedIndices = table.nodes
    .filter(({ indexInputs }) => indexInputs)
    .flatMap(onceHidden)
    .filter(isMarked);

  return [...reviewed, ...markedIndices].flatMap((cell) => {
    const level = needed.get(cell) ?? indexLevels.get(cell) ?? Confidentiality.free;
    return level < cell.mark ? markFor(cell, level) : [];
  });
}

function formatReport(marks: readonly MarkChange[]): string {
  const lines = marks.map(({ flow, key, period, level }) =>
    [flow.identity.id, key.text, period.text, level === Confidentiality.free ? 'none' : 'N'].join('\t'),
  );
  return ['Secondary marks that were lifted or relaxed:', 'flow\tkey\tperiod\tnew mark', ...lines, ''].join('\n');
}
