/*
 * Reads the tables of linked series that secondary suppression works on. Only tables with a series that has ever been
 * flagged are read, so a flow without confidential data costs one statement.
 *
 * For example, a file changes Malta's loans to households. The table has those loans in all maturities and countries,
 * with their transactions, and the interest rates that they weight. Malta's deposits are in another table, and are not
 * read.
 */
import { Key } from '../../model/data/key.js';
import type { Derivation, SeriesRef } from '../../model/families/derivation.js';
import type { Flow } from '../../model/families/flow.js';
import { groupBy } from '../../model/group-by.js';
import type { LogEntry } from '../../model/vintages/block.js';
import type { Provenance } from '../../model/vintages/provenance.js';
import { reporterAudience, type Audience } from '../../rules/suppression/audience.js';
import { SeriesGraph, type SeriesNode } from '../../rules/suppression/series-graph.js';
import { SeriesHistory, type FlowCommits } from '../../rules/suppression/series-history.js';
import { Table } from '../../rules/suppression/table.js';
import { decodeBlock } from '../../store/blocks/codec.js';
import type { Tables } from '../../store/store.js';
import { readOpenings, readServedCommits } from '../publications/served-commits.js';
import { accessLevelsOf, KeySets } from './changed-series.js';

/** The logs of about this many series are fetched at a time. */
const SERIES_PER_READ = 500;

/** A commit that has not been completed yet. Nothing of it has been served. */
export interface OpenCommit {
  readonly flagged: KeySets;
  /** The label of the flow that it compiles, if it does. */
  readonly compiledFlow?: string;
  /** The provenance that some series of a flow are going to have, where the store does not have it yet. */
  provenancesOf?(flow: string, keys: readonly string[]): Promise<ReadonlyMap<string, Provenance>>;
  /** In a preview, its encoded changes by the label of the flow and the key. Otherwise they are in the store. */
  readonly unwritten?: ReadonlyMap<string, ReadonlyMap<string, Buffer>>;
}

/** The state of the store that tables are read from. */
export interface TableSource {
  readonly tables: Tables;
  readonly flows: readonly Flow[];
  readonly derivations: readonly Derivation[];
  /** The latest commit that has been completed. */
  readonly headCommitId: number;
  readonly open?: OpenCommit;
}

/** A table from the store. Indices and growth rates are half of a compiled flow, so they are only read on demand. */
export interface StoredTable extends Table {
  /** Fetches the histories of some indices and growth rates, or of all that the table has. */
  readIndices(nodes?: readonly SeriesNode[]): Promise<void>;
}

/** Which tables to read. */
export interface TableSelection {
  /** The labels of the flows to start from. The flows that derivations link to them are read too. */
  readonly labels: Iterable<string>;
  /** If given, only the series of these reference areas are read. */
  readonly areas?: readonly string[];
  readonly isWanted: (nodes: readonly SeriesNode[]) => boolean;
}

/**
 * Returns the audiences of the reporters' accounts. A revoked account counts too, as its holder still knows its data.
 */
export async function readAccounts({ accounts }: Tables): Promise<Audience[]> {
  const reporters = (await accounts.list()).filter(({ role }) => role === 'reporter');
  return reporters.map(({ name, areas }) => reporterAudience(name, areas));
}

/** Yields the selected tables that have a flagged series, one by one. */
export async function* readTables(source: TableSource, selection: TableSelection): AsyncGenerator<StoredTable> {
  const { tables, open } = source;
  const flows = findLinkedFlows(source, selection.labels);
  const flagged = new KeySets();
  for (const { label } of flows)
    for (const key of [...(await tables.suppression.flaggedKeys(label)), ...(open?.flagged.byFlow.get(label) ?? [])])
      flagged.add(label, key);
  if (flagged.byFlow.size === 0) return;

  const stored: SeriesRef[] = [];
  const commits = new Map<Flow, FlowCommits>();
  for (const flow of flows) {
    const { label, structure } = flow;
    for (const text of new Set([
      ...(await tables.blocks.keys(label)),
      ...(open?.unwritten?.get(label)?.keys() ?? []),
    ])) {
      const key = Key.parse(text);
      const area = structure.areaOf(key);
      if (!key.isPartial && (area === undefined || (selection.areas?.includes(area) ?? true)))
        stored.push({ flow: label, key });
    }
    commits.set(flow, await readFlowCommits(source, label));
  }

  const wanted = new SeriesGraph(source.flows, stored)
    .tables()
    .filter((nodes) => nodes.some((node) => node.isStored && flagged.covers(node)) && selection.isWanted(nodes));
  let batch: SeriesNode[][] = [];
  let size = 0;
  for (const nodes of wanted) {
    batch.push(nodes);
    size += nodes.length;
    if (size < SERIES_PER_READ && nodes !== wanted.at(-1)) continue;
    const read = (some: readonly SeriesNode[]): Promise<HistoryLookup> => readHistories(source, some, commits);
    const readHistory = await read(batch.flat().filter(({ indexInputs }) => !indexInputs));
    for (const own of batch) yield createTable(own, readHistory, read);
    batch = [];
    size = 0;
  }
}

/** Returns the flows with a family file among some, and those that a derivation joins to them. */
function findLinkedFlows({ flows, derivations }: TableSource, labels: Iterable<string>): Flow[] {
  const linked = new Set(labels);
  // A set's iterator also visits the entries that are added on the way.
  for (const label of linked) {
    for (const { result, inputs } of derivations) {
      const involved = [result, ...inputs].map(({ flow }) => flow);
      if (involved.includes(label)) for (const other of involved) linked.add(other);
    }
  }
  return flows.filter(({ label, family }) => family && linked.has(label));
}

async function readFlowCommits({ tables, headCommitId, open }: TableSource, label: string): Promise<FlowCommits> {
  const compilations = (await tables.suppression.compilations(label)).filter((id) => id <= headCommitId);
  if (open?.compiledFlow === label) compilations.push(headCommitId + 1);
  const hasEarlyReaders = (await tables.accounts.list()).some(({ early }) => early);
  return {
    compilations,
    firstServed: await readServedCommits(tables, label, headCommitId),
    firstFixed: await readServedCommits(tables, label, headCommitId, true),
    openings: await readOpenings(tables, label),
    lastServedEarly: hasEarlyReaders ? headCommitId : 0,
  };
}

type HistoryLookup = (node: SeriesNode) => SeriesHistory | undefined;

/** Fetches the logs of some series. Each is unpacked only when its history is asked for. */
async function readHistories(
  { tables, headCommitId, open }: TableSource,
  nodes: readonly SeriesNode[],
  commits: ReadonlyMap<Flow, FlowCommits>,
): Promise<HistoryLookup> {
  const upTo = open && !open.unwritten ? headCommitId + 1 : headCommitId;
  const lookups = new Map<Flow, HistoryLookup>();
  for (const [flow, own] of groupBy(
    nodes.filter(({ isStored }) => isStored),
    (node) => node.flow,
  )) {
    const { label } = flow;
    const keys = own.map(({ key }) => key.text);
    const partialKeysOf = ({ key }: SeriesNode): string[] =>
      accessLevelsOf(flow).map((level) => key.partialKeyTextAt(level));
    const storedLogOf = await tables.blocks.logs(label, [...keys, ...new Set(own.flatMap(partialKeysOf))], { upTo });
    const provenances = await (open?.provenancesOf?.(label, keys) ?? tables.derived.of(label, keys));
    const logOf = (key: string): LogEntry[] => {
      const bytes = open?.unwritten?.get(label)?.get(key);
      return bytes
        ? [...storedLogOf(key), { commitId: headCommitId + 1, change: decodeBlock(bytes) }]
        : storedLogOf(key);
    };
    lookups.set(flow, (node) => {
      const { text } = node.key;
      return new SeriesHistory(
        node,
        logOf(text),
        partialKeysOf(node).map(logOf),
        provenances.get(text),
        commits.get(flow)!,
      );
    });
  }
  return (node) => (node.isStored ? lookups.get(node.flow)!(node) : undefined);
}

function createTable(
  nodes: readonly SeriesNode[],
  readHistory: HistoryLookup,
  read: (nodes: readonly SeriesNode[]) => Promise<HistoryLookup>,
): StoredTable {
  const histories = new Map<SeriesNode, SeriesHistory | undefined>();
  const table = new Table(nodes, (node) => {
    if (!histories.has(node) && !node.indexInputs) histories.set(node, readHistory(node));
    return histories.get(node);
  });
  return Object.assign(table, {
    async readIndices(wanted: readonly SeriesNode[] = nodes.filter(({ indexInputs }) => indexInputs)) {
      const readIndex = await read(wanted);
      for (const node of wanted) histories.set(node, readIndex(node));
    },
  });
}
