/*
 * Writes each cell as a linear combination of base cells. For example, the euro area's transactions for June become the
 * sum, over the members, of June's stock less May's stock less June's adjustments.
 *
 * A derived value is combined from the versions that its compilation read, however those have been revised since. A
 * sent value is taken to fit its inputs in every vintage, because a reader would take it so.
 */
import { Confidentiality } from '../../model/data/flags.js';
import { hasAmount, visibleLevelOf, type Cell, type Position } from './cell.js';
import { addMultiple, arbitraryResidue, MINUS_ONE, residueOfDecimal, type Combination } from './modular.js';
import type { MemberNode } from './series-graph.js';
import { definitionAt, inputPositions, isMember, type Table } from './table.js';

/** One member's rate and volume in a weighted average. */
export interface WeightedTerm {
  readonly rate: Combination<Cell>;
  readonly weight: Combination<Cell>;
}

/**
 * This is added to every rate in an average. It changes nothing that a reader knows, and keeps a volume whose rate is
 * 0.
 */
const RATE_OFFSET = arbitraryResidue('offset');

/** The formulas of the cells of one table. */
export class Formulas {
  private readonly byCell = new Map<Cell, Combination<Cell>[]>();

  constructor(
    private readonly table: Table,
    /** Tells whether every reader knows a cell. Such a cell is not written out any further. */
    private readonly isCommonKnowledge: (cell: Cell) => boolean,
  ) {}

  /** Returns the different combinations that a cell has been equal to, oldest first. A base cell is equal to itself. */
  of(cell: Cell): readonly Combination<Cell>[] {
    let formulas = this.byCell.get(cell);
    if (!formulas) {
      const all = definitionAt(cell)
        ? this.commitsTyingToInputs(cell).map((commitId) => this.expand(cell, commitId, cell))
        : [new Map([[cell, 1]])];
      formulas = all.filter((formula, index) => index === 0 || !areEqual(formula, all[index - 1]!));
      this.byCell.set(cell, formulas);
    }
    return formulas;
  }

  /** Returns the combination that a position was equal to after a commit. */
  at(position: Position, commitId: number): Combination<Cell> {
    if (!definitionAt(position)) return new Map([[this.table.cellAt(position, commitId), 1]]);
    const stored = this.table.storedAt(position, commitId);
    if (!stored || !hasAmount(stored)) return this.expand(position, commitId);
    if (this.isCommonKnowledge(stored)) return new Map([[stored, 1]]);
    const boundAt = stored.isDerived ? this.commitsTyingToInputs(stored).findLast((id) => id <= commitId)! : commitId;
    return this.expand(position, boundAt, stored);
  }

  /** Returns the members' rates and volumes, if the cell is a weighted average. */
  weightedTermsOf(cell: Cell): WeightedTerm[] | undefined {
    const definition = definitionAt(cell);
    if (definition?.kind !== 'average') return undefined;
    const commitId = cell.start;
    return this.contributorsTo(cell, definition.members, commitId).map((member) => ({
      rate: this.at({ node: member.series, period: cell.period }, commitId),
      weight: this.at(this.weightOf(member, cell, commitId), commitId),
    }));
  }

  /** Lists the commits at which a stored version of a defined series is tied to its inputs. */
  private commitsTyingToInputs(cell: Cell): number[] {
    const later = cell.isDerived ? this.compilationsAfterChanges(cell) : this.table.changesUnder(cell);
    return [cell.start, ...later.filter((id) => cell.start < id && id < cell.end)];
  }

  /** A compilation that leaves a derived value as it is ties that value to the revised inputs too. */
  private compilationsAfterChanges(cell: Cell): number[] {
    const { compilations } = this.table.historyOf(cell.node)!.commits;
    if (compilations.every((id) => id <= cell.start)) return [];
    const changes = this.table.changesUnder(cell);
    return [...new Set(changes.flatMap((change) => compilations.find((id) => id >= change) ?? []))];
  }

  /** Applies a position's definition to its inputs as they were after a commit. `stored` is its own version, if any. */
  private expand(position: Position, commitId: number, stored?: Cell): Combination<Cell> {
    const { period } = position;
    const definition = definitionAt(position)!;
    const sum: Combination<Cell> = new Map();
    const add = (input: Position, factor: number): unknown => addMultiple(sum, this.at(input, commitId), factor);
    if (definition.kind === 'transactions') {
      add({ node: definition.stock, period }, 1);
      add({ node: definition.stock, period: period.previous }, MINUS_ONE);
      for (const node of definition.adjustments) {
        // A compilation leaves out an adjustment that has no value.
        const adjustment = this.table.storedAt({ node, period }, commitId);
        if (!stored?.isDerived || (adjustment && hasAmount(adjustment))) add({ node, period }, MINUS_ONE);
      }
    } else if (definition.kind === 'total') {
      for (const member of definition.members)
        if (isMember(member, period) && !this.joinsWithoutPriorStock(member, position, commitId))
          add({ node: member.series, period }, 1);
    } else if (definition.kind === 'average') {
      for (const member of this.contributorsTo(position, definition.members, commitId))
        this.addWeightedTerm(sum, member, position, commitId);
    } else {
      for (const part of inputPositions(position)) add(part, 1);
    }
    return sum;
  }

  /**
   * An average is served unrounded, and its digits give away its denominator. So a reader is taken to get both the sum
   * of the volumes (see `View`), and the sum of rate × volume, which is the combination that is built here. That sum is
   * linear in the volumes where the rates are known, and in the rates where the volumes are.
   */
  private addWeightedTerm(sum: Combination<Cell>, member: MemberNode, average: Position, commitId: number): void {
    const ratePosition = { node: member.series, period: average.period };
    const weightPosition = this.weightOf(member, average, commitId);
    const rate = this.table.cellAt(ratePosition, commitId);
    const weight = this.table.cellAt(weightPosition, commitId);
    const weightFormula = this.at(weightPosition, commitId);
    addMultiple(sum, weightFormula, factorOf(rate));
    addMultiple(sum, weightFormula, RATE_OFFSET);
    addMultiple(sum, this.at(ratePosition, commitId), factorOf(weight));
  }

  /** Lists the members that count in an average. One whose rate or volume cannot exist does not. */
  private contributorsTo(average: Position, members: readonly MemberNode[], commitId: number): MemberNode[] {
    const { period } = average;
    const cannotExist = (position: Position): boolean => this.table.cellAt(position, commitId).isKnownZero;
    return members.filter(
      (member) =>
        isMember(member, period) &&
        !cannotExist({ node: member.series, period }) &&
        !cannotExist(this.weightOf(member, average, commitId)),
    );
  }

  private weightOf({ weights }: MemberNode, { period }: Position, commitId: number): Position {
    const hasValue = (position: Position): boolean => {
      const cell = this.table.storedAt(position, commitId);
      return cell !== undefined && hasAmount(cell);
    };
    const positions = weights.map((node) => ({ node, period }));
    return positions.find(hasValue) ?? positions[0]!;
  }

  /** A new member without an earlier stock adds no transactions in its first period. */
  private joinsWithoutPriorStock(member: MemberNode, { period }: Position, commitId: number): boolean {
    const { stock, series } = member;
    if (!stock || isMember(member, period.previous) || !this.table.storedAt({ node: stock, period }, commitId))
      return false;
    const before = this.table.storedAt({ node: stock, period: period.previous }, commitId);
    return before ? Number.isNaN(before.value) : !this.table.storedAt({ node: series, period }, commitId);
  }
}

/** Returns the factor with which a rate or a volume multiplies the other. A value that is not public plays no part. */
function factorOf(cell: Cell): number {
  const isPublic = !Number.isNaN(cell.value) && visibleLevelOf(cell) === Confidentiality.free;
  // A volume of zero takes its rate out of the average, so that this rate gives the others no cover.
  return isPublic || cell.value === 0
    ? residueOfDecimal(cell.value)
    : arbitraryResidue(`${cell.node.key.text} ${cell.start}`);
}

function areEqual(a: Combination<Cell>, b: Combination<Cell>): boolean {
  return a.size === b.size && [...a].every(([cell, factor]) => b.get(cell) === factor);
}
