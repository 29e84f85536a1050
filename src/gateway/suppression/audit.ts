import { requireCompiler, type Caller } from '../../model/access/caller.js';
import { Confidentiality } from '../../model/data/flags.js';
import { GatewayError } from '../../model/errors.js';
import type { Flow } from '../../model/families/flow.js';
import { compareBytes, quote } from '../../model/text.js';
import type { DisclosureAudit, DisclosureRow, HiddenCellCounts } from '../../model/transmissions/disclosure.js';
import { CONSUMERS, PUBLIC, reporterAudience, type Audience } from '../../rules/suppression/audience.js';
import { auditTable, type Disclosure } from '../../rules/suppression/audit.js';
import { hasAmount, visibleLevelOf } from '../../rules/suppression/cell.js';
import type { SeriesNode } from '../../rules/suppression/series-graph.js';
import type { Table } from '../../rules/suppression/table.js';
import { findFamilyFlow } from '../../rules/validation/find-flow.js';
import type { Tables } from '../../store/store.js';
import type { Gateway } from '../gateway.js';
import { modeOf } from './protect-tables.js';
import { readAccounts, readTables } from './read-tables.js';

/**
 * Lists the hidden values of a flow that a reader can work out from all that the gateway has ever served. It changes
 * nothing. `reader` is `public`, `consumer` or the name of an account. Without it, all readers are audited.
 */
export async function auditDisclosure(
  gateway: Gateway,
  caller: Caller,
  query: { flow: string; reader?: string },
): Promise<DisclosureAudit> {
  requireCompiler(caller, 'audit what can be worked out');
  const tables = gateway.store.read;
  const { catalogue, commit: head } = await gateway.snapshot();
  const flow = findFamilyFlow(catalogue.flows, query.flow);
  const only = query.reader === undefined ? undefined : await findAudience(tables, query.reader);
  const accounts = await readAccounts(tables);
  const commitTimes = await tables.ledger.commitTimes(0, head.id);

  const rows: DisclosureRow[] = [];
  const counts = new Map<string | undefined, HiddenCellCounts>();
  const source = { ...gateway.commitEnvironment(catalogue), tables, headCommitId: head.id };
  const isWanted = (nodes: readonly SeriesNode[]): boolean => nodes.some((node) => node.flow === flow);
  for await (const table of readTables(source, { labels: [flow.label], isWanted })) {
    await table.readIndices();
    for (const disclosure of auditTable(table, accounts, only))
      if (disclosure.primary.node.flow === flow) rows.push(toRow(disclosure, commitTimes));
    countHiddenCells(table, flow, counts);
  }
  return {
    flow: flow.identity.id,
    suppression: modeOf({ flow }),
    asOf: head.time.toISOString(),
    recoverable: rows.filter(({ kind }) => kind !== 'change').length,
    summary: [...counts.values()].sort((a, b) => compareBytes(a.area ?? '', b.area ?? '')),
    rows: rows.sort(
      (a, b) => compareBytes(a.key, b.key) || compareBytes(a.period, b.period) || compareBytes(a.vintage, b.vintage),
    ),
  };
}

async function findAudience({ accounts }: Tables, name: string): Promise<Audience> {
  if (name === PUBLIC.name) return PUBLIC;
  if (name === CONSUMERS.name) return CONSUMERS;
  const account = (await accounts.list()).findLast((candidate) => candidate.name === name);
  if (!account)
    throw new GatewayError(
      'not-found',
      `There is no account ${quote(name)}. The reader is public, consumer or an account's name.`,
    );
  if (account.role === 'compiler')
    throw new GatewayError('invalid', `${quote(name)} is a compiler, and nothing is hidden from a compiler.`);
  return reporterAudience(name, account.role === 'reporter' ? account.areas : []);
}

function toRow({ primary, audience, kind, route }: Disclosure, commitTimes: ReadonlyMap<number, Date>): DisclosureRow {
  const timeOf = (commitId: number): string => commitTimes.get(commitId)!.toISOString();
  return {
    key: primary.node.key.text,
    period: primary.period.text,
    vintage: timeOf(primary.start),
    reader: audience.name,
    kind,
    terms: route.map(({ cell: { node, period, isStored, start }, factor }) => ({
      flow: node.flow.identity.id,
      key: node.key.text,
      period: period.text,
      factor: factor ?? null,
      vintage: isStored ? timeOf(start) : null,
    })),
  };
}

/** Counts the current observations of a flow that have a value and are hidden from someone. */
function countHiddenCells(table: Table, flow: Flow, counts: Map<string | undefined, HiddenCellCounts>): void {
  for (const node of table.nodes) {
    for (const period of (node.flow === flow && table.historyOf(node)?.hiddenPeriods) || []) {
      const cell = table.currentAt({ node, period });
      if (!cell || !hasAmount(cell) || cell.isKnownZero || visibleLevelOf(cell) === Confidentiality.free) continue;
      const own = counts.get(node.area) ?? { area: node.area ?? null, primary: 0, secondary: 0, derived: 0 };
      counts.set(node.area, own);
      if (cell.primaryLevel > Confidentiality.free) own.primary++;
      else if (cell.isDerived && cell.mark <= cell.unmarkedLevel) own.derived++;
      else own.secondary++;
    }
  }
}
