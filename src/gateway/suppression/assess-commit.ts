import type { Findings } from '../../model/transmissions/findings.js';
import type { SentDataflow } from '../../model/transmissions/transmission.js';
import type { SeriesNode } from '../../rules/suppression/series-graph.js';
import type { ChangedSeries, KeySets } from './changed-series.js';
import { DisclosureFindings } from './findings.js';
import { assessTable, markIndices, modeOf } from './protect-tables.js';
import { readAccounts, readTables, type TableSource } from './read-tables.js';
import { RecoverableWarnings } from './warnings.js';
import type { MarkChange } from './write-marks.js';

export { lockDeleted, toChangeBatches } from './write-marks.js';

/** What the assessment of a commit leaves to be written. */
export interface Assessment {
  readonly marks: readonly MarkChange[];
  readonly findings: DisclosureFindings;
}

/** How to assess a commit. */
export interface AssessmentOptions {
  /** If given, only these areas' series are looked at. The result is then good for warnings only. */
  readonly areas?: readonly string[];
  /** The file, and the findings of its receipt, if the sender is to be warned. */
  readonly receipt?: { readonly sent: readonly SentDataflow[]; readonly findings: Findings };
}

/** Works out the marks and the findings that a commit calls for, in every table that it touches. It writes nothing. */
export async function assessCommit(
  source: TableSource,
  changed: ChangedSeries,
  { areas, receipt }: AssessmentOptions = {},
): Promise<Assessment> {
  const { keys } = changed;
  const marks: MarkChange[] = [];
  const findings = new DisclosureFindings(source.tables, source.headCommitId);
  const warnings = receipt && new RecoverableWarnings(receipt.sent, receipt.findings);
  const accounts = areas ? [] : await readAccounts(source.tables);
  for await (const table of readTables(source, { labels: keys.byFlow.keys(), areas, isWanted: hasAnyOf(keys) })) {
    const touched = changed.positionsIn(table);
    const { marks: own, exposed } = await assessTable(table, changed, accounts);
    for (const mark of own) marks.push(mark);
    for (const cell of exposed) warnings?.add(cell, touched);
    if (!areas && !source.open?.unwritten) await findings.add(table, exposed, touched);
  }
  return { marks, findings };
}

/** Returns the marks that sent indices and growth rates need after the flags of some series have been made stricter. */
export async function markIndicesOn(source: TableSource, keys: KeySets): Promise<MarkChange[]> {
  const isWanted = (nodes: readonly SeriesNode[]): boolean =>
    hasAnyOf(keys)(nodes) && nodes.some(({ isStored, indexInputs }) => isStored && indexInputs);
  const marks: MarkChange[] = [];
  for await (const table of readTables(source, { labels: keys.byFlow.keys(), isWanted }))
    for (const mark of await markIndices(table, keys)) marks.push(mark);
  return marks;
}

/** Returns a test for the tables that have one of some keys, and a series whose family has suppression on. */
function hasAnyOf(keys: KeySets): (nodes: readonly SeriesNode[]) => boolean {
  return (nodes) => nodes.some((node) => keys.covers(node)) && nodes.some((node) => modeOf(node) !== 'off');
}
