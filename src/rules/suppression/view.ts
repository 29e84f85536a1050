/*
 * What one audience can work out in one group. A view is an elimination that starts with all that the audience knows,
 * and then learns the cells that are about to be served, one by one.
 *
 * For example, Malta and Cyprus are confidential, and the euro-area total is about to be served. In the public's view,
 * the total leaves only their sum. In Cyprus's view it would give Malta, so the total has to be hidden.
 */
import { Confidentiality } from '../../model/data/flags.js';
import { MIN_HIDDEN_MEMBERS } from '../derive/aggregate-rule.js';
import { owns, type Audience } from './audience.js';
import { hasAmount, type Cell } from './cell.js';
import { Elimination, type Row } from './elimination.js';
import type { Group } from './groups.js';
import { addMultiple, MINUS_ONE, type Combination } from './modular.js';
import { definitionAt } from './table.js';

/** How a view is set up. */
export interface ViewSettings {
  readonly audience: Audience;
  /** Tells whether the audience has been served a cell from the start. */
  isServed(cell: Cell): boolean;
  /** Whether to leave out each uncertain relation that would give a primary cell away. */
  readonly dropsDoubtfulRelations?: boolean;
  /** The primary cells to protect. By default those are all that are hidden from the audience. */
  readonly primaries?: readonly Cell[];
  /** Whether to track the served cells behind each result, so that `routeTo` works. That takes longer. */
  readonly withRoutes?: boolean;
}

type CellRow = Row<Cell, Cell>;

/** One audience's knowledge of a group. */
export class View {
  readonly audience: Audience;
  /** The primary cells that the audience must not be able to work out. */
  readonly primaries: readonly Cell[];
  private readonly elimination = new Elimination<Cell, Cell>();
  private readonly rows = new Map<Cell, CellRow>();
  private readonly primaryOf = new Map<CellRow, Cell>();
  private readonly averages = new Map<Cell, { rate: CellRow; weight: CellRow }[]>();
  /** For each average, the sum of the volumes, which a reader gets with it. */
  private readonly denominators = new Map<Cell, CellRow>();
  private readonly contradictedZeros: ReadonlySet<Cell>;

  constructor(
    private readonly group: Group,
    private readonly settings: ViewSettings,
  ) {
    const { audience, dropsDoubtfulRelations } = settings;
    this.audience = audience;
    this.contradictedZeros = findContradictedZeros(group);
    const cells = [...group.formulas.keys()];
    this.primaries =
      settings.primaries ?? cells.filter((cell) => cell.primaryLevel > audience.clearance && !owns(audience, cell));
    if (this.primaries.length === 0) return;

    const trusted: CellRow[] = [];
    const doubted: CellRow[] = [];
    for (const { terms, isCertain } of group.relations)
      (dropsDoubtfulRelations && !isCertain ? doubted : trusted).push(this.addRow(terms));
    for (const cell of cells) if (hasAmount(cell)) this.rows.set(cell, this.addRow(group.formulas.get(cell)!));
    for (const [cell, terms] of group.averages) {
      this.averages.set(
        cell,
        terms.map(({ rate, weight }) => ({ rate: this.addRow(rate), weight: this.addRow(weight) })),
      );
      const denominator: Combination<Cell> = new Map();
      for (const { weight } of terms) addMultiple(denominator, weight, 1);
      this.denominators.set(cell, this.addRow(denominator));
    }
    for (const primary of this.primaries) {
      const row = this.rows.get(primary)!;
      row.isProtected = true;
      this.primaryOf.set(row, primary);
    }
    for (const row of trusted) this.elimination.know(row);
    for (const cell of cells) if (definitionAt(cell) && this.knowsFromStart(cell)) this.learn(cell);
    for (const row of doubted) if (this.elimination.revealedBy(row).length === 0) this.elimination.know(row);
  }

  /** Lets the audience know a cell. */
  learn(cell: Cell): void {
    for (const row of [this.denominators.get(cell), this.rows.get(cell)]) if (row) this.elimination.know(row, cell);
  }

  /** Tells whether the audience can work out a cell. */
  isRecoverable(cell: Cell): boolean {
    return this.rows.get(cell)?.unknowns.size === 0;
  }

  /** Returns the primary cells that the audience could work out if it were served `cell` as well. */
  revealedBy(cell: Cell): Cell[] {
    const row = this.rows.get(cell);
    if (!row) return [];
    const primariesRevealedBy = (known: CellRow): Cell[] =>
      this.elimination.revealedBy(known).map((other) => this.primaryOf.get(other)!);
    const denominator = this.denominators.get(cell);
    if (denominator) {
      const revealed = primariesRevealedBy(denominator);
      if (revealed.length > 0) return revealed;
      // The two sums have to be tested together. If the average is hidden after all, knowing this one errs on the safe
      // side.
      this.elimination.know(denominator, cell);
    }
    const revealed = primariesRevealedBy(row);
    return revealed.length > 0 ? revealed : this.exposedByAverage(cell, row);
  }

  /** Returns the known cells, with their factors, that add up to a recoverable cell. */
  routeTo(cell: Cell): Combination<Cell> {
    return this.knowsFromStart(cell) ? new Map([[cell, 1]]) : this.rows.get(cell)!.sources!;
  }

  /**
   * Returns the known cells that add up to the change between two versions, or undefined if that cannot be worked out.
   */
  routeToChange(from: Cell, to: Cell): Combination<Cell> | undefined {
    const before = this.rows.get(from);
    const after = this.rows.get(to);
    if (!before || !after || addMultiple(new Map(after.unknowns), before.unknowns, MINUS_ONE).size > 0)
      return undefined;
    return addMultiple(new Map(after.sources), before.sources ?? new Map(), MINUS_ONE);
  }

  private knowsFromStart(cell: Cell): boolean {
    if (cell.isKnownZero) return !this.contradictedZeros.has(cell);
    // A cell outside the group is common knowledge.
    if (!this.group.formulas.has(cell) || owns(this.audience, cell)) return true;
    return hasAmount(cell) && this.settings.isServed(cell);
  }

  private addRow(terms: Combination<Cell>): CellRow {
    const unknowns: Combination<Cell> = new Map();
    const sources: Combination<Cell> | undefined = this.settings.withRoutes ? new Map() : undefined;
    for (const [cell, factor] of terms) (this.knowsFromStart(cell) ? sources : unknowns)?.set(cell, factor);
    return this.elimination.add(unknowns, sources);
  }

  /**
   * Where both the rate and the volume of a member are unknown, an average is not linear, and the rule of three
   * applies: at least three members must stay unknown. The rule allows for a reader who is one of them, so it is not
   * applied again in a reporter's view.
   */
  private exposedByAverage(cell: Cell, row: CellRow): Cell[] {
    const terms = this.audience.areas.length === 0 ? this.averages.get(cell) : undefined;
    const unknown = terms?.filter(({ rate, weight }) => rate.unknowns.size + weight.unknowns.size > 0) ?? [];
    const isNotLinear = unknown.some(({ rate, weight }) => rate.unknowns.size > 0 && weight.unknowns.size > 0);
    if (!isNotLinear || unknown.length >= MIN_HIDDEN_MEMBERS) return [];
    return this.primaries.filter((primary) =>
      [...this.rows.get(primary)!.unknowns.keys()].some((one) => row.unknowns.has(one)),
    );
  }
}

const contradictedZerosByGroup = new WeakMap<Group, Set<Cell>>();

/**
 * Finds the known zeros that cannot be true. If the relations and some zeros alone make a primary cell zero, the data
 * do not add up. Taking those zeros for known would count the cell as lost, and leave it without protection.
 */
function findContradictedZeros(group: Group): ReadonlySet<Cell> {
  let contradicted = contradictedZerosByGroup.get(group);
  if (contradicted) return contradicted;
  contradicted = new Set();
  contradictedZerosByGroup.set(group, contradicted);
  const zeros = new Set<Cell>();
  for (const terms of [...group.formulas.values(), ...group.relations.map((relation) => relation.terms)])
    for (const cell of terms.keys()) if (cell.isKnownZero) zeros.add(cell);
  for (const cell of group.formulas.keys()) if (cell.isKnownZero) zeros.add(cell);
  if (zeros.size === 0) return contradicted;

  const elimination = new Elimination<Cell>();
  const relationRows = group.relations.map(({ terms }) => elimination.add(new Map(terms)));
  const zeroRows = [...zeros].map((cell) => elimination.add(new Map(group.formulas.get(cell) ?? [[cell, 1]])));
  for (const [cell, formula] of group.formulas)
    if (cell.primaryLevel > Confidentiality.free) elimination.add(new Map(formula)).isProtected = true;
  for (const row of relationRows) elimination.know(row);
  [...zeros].forEach((cell, index) => {
    if (elimination.revealedBy(zeroRows[index]!).length > 0) contradicted.add(cell);
    else elimination.know(zeroRows[index]!);
  });
  return contradicted;
}
