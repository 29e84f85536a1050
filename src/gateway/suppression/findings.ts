/*
 * The finding `already-disclosed` tells the compiler of a primary cell that readers have been given the means to work
 * out. For example, the total and all other parts were served last week, and the remaining part arrives today as
 * confidential. The finding stays open until a compiler accepts it, or the cell is freed. Its route can name several
 * areas' cells, so no reporter sees it.
 */
import { Confidentiality } from '../../model/data/flags.js';
import type { Flow } from '../../model/families/flow.js';
import { ALREADY_DISCLOSED, SEVERAL_AREAS } from '../../model/transmissions/quality-finding.js';
import type { Cell, Position } from '../../rules/suppression/cell.js';
import type { TouchedPositions } from '../../rules/suppression/protect.js';
import type { Table } from '../../rules/suppression/table.js';
import type { ActiveFinding, NewFinding } from '../../store/quality-findings.js';
import type { Tables } from '../../store/store.js';
import { describeAudience, describeCell, describeRoute } from './describe.js';
import { modeOf, type ExposedCell } from './protect-tables.js';

type Draft = Omit<NewFinding, 'finding'> & { finding: Omit<NewFinding['finding'], 'transmission' | 'foundAt'> };

/** Collects the findings that one commit opens and closes. */
export class DisclosureFindings {
  /** The open and accepted findings of this rule, by flow and finding key. */
  private readonly active = new Map<Flow, Map<string, ActiveFinding | Draft>>();
  private readonly drafts: Draft[] = [];
  private readonly correctedIds: number[] = [];
  private commitTimes: ReadonlyMap<number, Date> | undefined;

  constructor(
    private readonly tables: Tables,
    private readonly headCommitId: number,
  ) {}

  async add(table: Table, exposed: readonly ExposedCell[], touched: TouchedPositions): Promise<void> {
    for (const flow of new Set(table.nodes.map((node) => node.flow)))
      if (!this.active.has(flow)) await this.readActive(flow);
    for (const cell of exposed) {
      const { node } = cell.primary;
      const active = this.active.get(node.flow)!;
      if (!cell.isAlreadyDisclosed || modeOf(node) !== 'apply' || active.has(findingKeyOf(cell.primary))) continue;
      this.commitTimes ??= await this.tables.ledger.commitTimes(0, this.headCommitId);
      const draft = draftFor(cell, this.commitTimes);
      active.set(draft.findingKey, draft);
      this.drafts.push(draft);
    }
    if ([...this.active.values()].every(({ size }) => size === 0)) return;
    for (const position of touched) {
      const finding = this.active.get(position.node.flow)!.get(findingKeyOf(position));
      if (!finding || !('status' in finding) || finding.status !== 'open') continue;
      if (table.cellsAt(position).every(({ primaryLevel }) => primaryLevel === Confidentiality.free))
        this.correctedIds.push(finding.id);
    }
  }

  async save(transmission: number, now: Date): Promise<void> {
    const foundAt = now.toISOString();
    await this.tables.findings.close(this.correctedIds, 'corrected');
    await this.tables.findings.open(
      this.drafts.map((draft) => ({ ...draft, finding: { ...draft.finding, transmission, foundAt } })),
    );
  }

  private async readActive(flow: Flow): Promise<void> {
    const all = await this.tables.findings.activeFindings(flow.label);
    const own = all.filter(({ findingKey }) => findingKey.endsWith(` ${ALREADY_DISCLOSED}`));
    this.active.set(flow, new Map(own.map((finding) => [finding.findingKey, finding])));
  }
}

function findingKeyOf({ node, period }: Position): string {
  return `${period.text} ${node.key.text} ${ALREADY_DISCLOSED}`;
}

function draftFor(exposed: ExposedCell, commitTimes: ReadonlyMap<number, Date>): Draft {
  const { primary, audience } = exposed;
  const { flow, key, area } = primary.node;
  const servedTime = ({ servedAt }: Cell): string | undefined => commitTimes.get(servedAt ?? -1)?.toISOString();
  const name = (cell: Cell): string => {
    const time = servedTime(cell);
    return `${describeCell(cell, primary)} (${time ? `served as of ${time}` : 'known to that reader'})`;
  };
  const reader = describeAudience(audience);
  const wasServedItself = primary.servedLevel <= audience.clearance;
  const route = wasServedItself ? [] : exposed.route();
  const message = wasServedItself
    ? `${reader} may have a copy of this hidden value, which was served as of ${servedTime(primary)}.`
    : `${reader} can work out this hidden value ${describeRoute(route, name)}.`;
  // A finding's terms have no flow or period of their own, so the others are only named in the message.
  const terms = [primary, ...route.map(({ cell }) => cell)]
    .filter((cell) => cell.isStored && cell.node.flow === flow && cell.period.equals(primary.period))
    .map(({ node, value }) => ({ key: node.key.text, value: Number.isNaN(value) ? null : value }));
  return {
    flow: flow.label,
    area: SEVERAL_AREAS,
    findingKey: findingKeyOf(primary),
    finding: {
      rule: ALREADY_DISCLOSED,
      flow: flow.identity.id,
      area: area ?? null,
      key: key.text,
      period: primary.period.text,
      message,
      terms,
      explanation: null,
      acceptance: null,
    },
  };
}
