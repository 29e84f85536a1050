/*
 * The cells of one table, which is a set of series that relations link to each other and to no other series.
 * This file knows which cell a position has at a commit, and which positions a definition connects.
 *
 * For example, Germany's stock for June is an input of its transactions for June and July, and of the euro area's stock
 * for June. Through those it is also an input of the euro area's transactions for June and July.
 */
import { Period } from '../../model/data/period.js';
import { createCell, type Cell, type Position } from './cell.js';
import type { Definition, EquationSet, MemberNode, SeriesNode } from './series-graph.js';
import type { SeriesHistory } from './series-history.js';

/** Remembers one result for each owner and period. */
export class PeriodCache<Owner, Value> {
  private readonly values = new Map<Owner, Map<number, Value>>();

  get(owner: Owner, period: Period, compute: () => Value): Value {
    let byPeriod = this.values.get(owner);
    if (!byPeriod) {
      byPeriod = new Map();
      this.values.set(owner, byPeriod);
    }
    if (!byPeriod.has(period.id)) byPeriod.set(period.id, compute());
    return byPeriod.get(period.id)!;
  }
}

/** The series of a table, with the histories of those that are stored. */
export class Table {
  private readonly absentCells = new PeriodCache<SeriesNode, Map<number, Cell>>();
  private readonly revisionCommits = new PeriodCache<EquationSet, number[]>();
  private readonly inputCommits = new PeriodCache<SeriesNode, number[]>();
  private readonly dependents = new PeriodCache<SeriesNode, Position[]>();

  constructor(
    readonly nodes: readonly SeriesNode[],
    readonly historyOf: (node: SeriesNode) => SeriesHistory | undefined,
  ) {}

  /** Returns the stored versions of an observation, oldest first. */
  cellsAt({ node, period }: Position): readonly Cell[] {
    return this.historyOf(node)?.cellsAt(period) ?? [];
  }

  /** Returns the version that was current after a commit, if one was stored. */
  storedAt(position: Position, commitId: number): Cell | undefined {
    return this.cellsAt(position).find(({ start, end }) => start <= commitId && commitId < end);
  }

  /** Returns the version that is current now, if one is stored. */
  currentAt(position: Position): Cell | undefined {
    const last = this.cellsAt(position).at(-1);
    return last?.end === Infinity ? last : undefined;
  }

  /**
   * Returns the stored version, or else a cell for the value that is not reported. Such a value may have changed
   * whenever a value linked to it has, so it gets a new cell with each of those commits.
   */
  cellAt(position: Position, commitId: number): Cell {
    const stored = this.storedAt(position, commitId);
    if (stored) return stored;
    const { node, period } = position;
    const commits = this.revisionsIn(node.equations, period);
    const start = commits.findLast((id) => id <= commitId) ?? 0;
    const cells = this.absentCells.get(node, period, () => new Map());
    if (!cells.has(start)) {
      const cell = createCell(node, period, start, { isKnownZero: node.isAdjustment });
      cell.end = commits.find((id) => id > commitId) ?? Infinity;
      cells.set(start, cell);
    }
    return cells.get(start)!;
  }

  /** Lists the commits after which a position, or anything that its definition reads, has another cell. */
  changesUnder(position: Position): readonly number[] {
    const { node, period } = position;
    if (!definitionAt(position)) return this.revisionsIn(node.equations, period);
    return this.inputCommits.get(node, period, () =>
      sortDistinct([
        ...boundariesOf(this.cellsAt(position)),
        ...inputPositions(position).flatMap((input) => this.changesUnder(input)),
      ]),
    );
  }

  /** Lists the positions whose definitions read a position, directly or through others. */
  dependentsOf({ node, period }: Position): readonly Position[] {
    if (node.dependents.length === 0) return [];
    return this.dependents.get(node, period, () => {
      const found = new Map<string, Position>();
      for (const dependent of node.dependents) {
        for (const dependentPeriod of periodsReading(dependent, node, period)) {
          const direct = { node: dependent, period: dependentPeriod };
          for (const position of [direct, ...this.dependentsOf(direct)])
            found.set(`${position.node.flow.label} ${position.node.key.text} ${position.period.id}`, position);
        }
      }
      return [...found.values()];
    });
  }

  /**
   * Lists the commits that changed a value among some linked series. It includes those that revised a sent value which
   * is defined by them, such as a total: the unreported parts of that total have then been revised too.
   */
  private revisionsIn(set: EquationSet, period: Period): readonly number[] {
    return this.revisionCommits.get(set, period, () => {
      const commits: number[] = [];
      for (const node of set.nodes) {
        commits.push(...boundariesOf(this.cellsAt({ node, period })));
        for (const dependent of this.dependentsOf({ node, period }))
          for (const { isDerived, start } of this.cellsAt(dependent).slice(1)) if (!isDerived) commits.push(start);
      }
      return sortDistinct(commits);
    });
  }
}

/** Returns a series' definition, unless it is an area's and the area has no members in the period. */
export function definitionAt({ node: { definition }, period }: Position): Definition | undefined {
  const hasNoMembers =
    definition && 'members' in definition && !definition.members.some((one) => isMember(one, period));
  return hasNoMembers ? undefined : definition;
}

export function isMember({ since }: MemberNode, period: Period): boolean {
  return since.start <= period.end;
}

/** Lists the positions that a position's definition reads directly. */
export function inputPositions(position: Position): Position[] {
  const { period } = position;
  const definition = definitionAt(position);
  if (!definition) return [];
  if (definition.kind === 'transactions') {
    const { stock, adjustments } = definition;
    return [{ node: stock, period: period.previous }, ...[stock, ...adjustments].map((node) => ({ node, period }))];
  }
  if ('members' in definition) {
    const members = definition.members.filter((member) => isMember(member, period));
    return members.flatMap(({ series, weights }) => [series, ...weights].map((node) => ({ node, period })));
  }
  const parts = [Period.containing(definition.frequency, period.end)];
  while (definition.kind === 'sum' && parts[0]!.start > period.start) parts.unshift(parts[0]!.previous);
  return parts.map((part) => ({ node: definition.sibling, period: part }));
}

/** Returns the periods of a defined series that read one period of one of its inputs. */
function periodsReading(dependent: SeriesNode, input: SeriesNode, period: Period): Period[] {
  const definition = dependent.definition!;
  if (definition.kind === 'transactions') return input === definition.stock ? [period, period.next] : [period];
  if ('members' in definition) {
    const reads = (member: MemberNode): boolean => member.series === input || member.weights.includes(input);
    return definition.members.some((member) => reads(member) && isMember(member, period)) ? [period] : [];
  }
  const whole = Period.containing(dependent.flow.structure.frequencyOf(dependent.key)!, period.end);
  return definition.kind === 'sum' || whole.end === period.end ? [whole] : [];
}

function boundariesOf(cells: readonly Cell[]): number[] {
  return cells.flatMap(({ start, end }) => (end === Infinity ? [start] : [start, end]));
}

export function sortDistinct(commits: readonly number[]): number[] {
  return [...new Set(commits)].sort((a, b) => a - b);
}
