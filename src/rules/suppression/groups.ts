/*
 * Finds the groups of cells that the rank test has to take together. It starts from some cells, and follows relations
 * through every cell that is not common knowledge. A cell that everyone knows links nothing, so groups stay small.
 *
 * For example, Malta's maturity F is confidential in June, and I is hidden to cover it. The group has those two, the
 * equation between them, and whatever served values they are part of. May and July are not in it, unless a served
 * transaction links them.
 */
import { Confidentiality } from '../../model/data/flags.js';
import type { Period } from '../../model/data/period.js';
import { hasAmount, type Cell } from './cell.js';
import { DisjointSets } from './disjoint-sets.js';
import { Formulas, type WeightedTerm } from './formulas.js';
import { addMultiple, MINUS_ONE, type Combination } from './modular.js';
import { isKeptAggregate } from './order.js';
import type { SeriesNode } from './series-graph.js';
import { definitionAt, PeriodCache, sortDistinct, type Table } from './table.js';

/** A combination of cells that is zero. */
export interface Relation {
  readonly terms: Combination<Cell>;
  /**
   * Whether it is sure to hold. An equation is not, in an earlier vintage, because a revision may have been half done.
   * Nor is it sure that a sent total still fits its parts after those have been revised.
   */
  readonly isCertain: boolean;
}

/** Cells whose values bear on each other, and on no others. */
export interface Group {
  /** Each cell, with the combination of base cells that it was equal to when it was written. */
  readonly formulas: ReadonlyMap<Cell, Combination<Cell>>;
  readonly relations: readonly Relation[];
  /** The members' rates and volumes, for each weighted average among the cells. */
  readonly averages: ReadonlyMap<Cell, readonly WeightedTerm[]>;
}

/** Returns the groups that the given cells are in. */
export function findGroups(table: Table, seeds: Iterable<Cell>, isCommonKnowledge: (cell: Cell) => boolean): Group[] {
  const search = new GroupSearch(table, isCommonKnowledge);
  for (const cell of seeds) search.start(cell);
  return search.finish();
}

class GroupSearch {
  private readonly formulas: Formulas;
  private readonly cells = new Set<Cell>();
  private readonly relations = new Map<string, Relation>();
  private readonly writtenOut = new PeriodCache<Combination<SeriesNode>, Combination<Cell>[]>();

  constructor(
    private readonly table: Table,
    private readonly isCommonKnowledge: (cell: Cell) => boolean,
  ) {
    this.formulas = new Formulas(table, isCommonKnowledge);
  }

  start(cell: Cell): void {
    if (hasAmount(cell) && !this.isCommonKnowledge(cell)) this.cells.add(cell);
  }

  finish(): Group[] {
    // A set's iterator also visits the entries that are added on the way.
    for (const cell of this.cells) {
      if (definitionAt(cell)) this.visitDefined(cell);
      else this.visitBase(cell);
    }
    return this.split();
  }

  private visitDefined(cell: Cell): void {
    const [first, ...later] = this.formulas.of(cell);
    this.addUnknownsOf(first!);
    for (const formula of later) this.addRelation(addMultiple(new Map(formula), first!, MINUS_ONE), cell.isDerived);
  }

  private visitBase(cell: Cell): void {
    this.addEquationsWith(cell, cell.node, cell.period);
    for (const position of this.table.dependentsOf(cell)) {
      if (!position.node.equations.followsFromInputs) this.addEquationsWith(cell, position.node, position.period);
      for (const version of this.table.cellsAt(position)) {
        if (this.cells.has(version) || !hasAmount(version)) continue;
        const formulas = this.formulas.of(version);
        // A value that nobody gets, and that needs no protection, tells nothing unless it ties two vintages together.
        const tellsNothing =
          Math.min(version.servedLevel, version.unmarkedLevel) === Confidentiality.confidential &&
          version.primaryLevel === Confidentiality.free &&
          !version.isKnownZero &&
          !isKeptAggregate(version) &&
          formulas.length === 1;
        if (!tellsNothing && formulas.some((formula) => formula.has(cell))) this.cells.add(version);
      }
    }
  }

  /** Adds the equations of a series in one period, in each vintage in which they involve `cell`. */
  private addEquationsWith(cell: Cell, node: SeriesNode, period: Period): void {
    for (const equation of node.equations.relations) {
      if (!equation.has(node)) continue;
      const vintages = this.writtenOut.get(equation, period, () => this.writeOut(equation, period));
      for (const terms of vintages) if (terms.has(cell)) this.addRelation(terms, terms === vintages.at(-1));
    }
  }

  /** Returns an equation as a combination of cells, once for each vintage in which any of its terms has changed. */
  private writeOut(equation: Combination<SeriesNode>, period: Period): Combination<Cell>[] {
    const changes = [...equation.keys()].flatMap((node) => this.table.changesUnder({ node, period }));
    return sortDistinct([0, ...changes]).map((commitId) => {
      const terms: Combination<Cell> = new Map();
      for (const [node, factor] of equation) addMultiple(terms, this.formulas.at({ node, period }, commitId), factor);
      return terms;
    });
  }

  private addRelation(terms: Combination<Cell>, isCertain: boolean): void {
    let signature = '';
    for (const [{ id }, factor] of terms) signature += `${id}*${factor} `;
    const known = this.relations.get(signature);
    if (!known || isCertain) this.relations.set(signature, { terms, isCertain });
    if (!known) this.addUnknownsOf(terms);
  }

  private addUnknownsOf(terms: Combination<Cell>): void {
    for (const cell of terms.keys()) if (!this.isCommonKnowledge(cell)) this.cells.add(cell);
  }

  private split(): Group[] {
    const linked = new DisjointSets<Cell>();
    const unknownsOf = (terms: Combination<Cell>): Cell[] =>
      [...terms.keys()].filter((cell) => !this.isCommonKnowledge(cell));
    for (const cell of this.cells)
      if (definitionAt(cell)) linked.join([cell, ...this.formulas.of(cell).flatMap(unknownsOf)]);
    for (const { terms } of this.relations.values()) linked.join(unknownsOf(terms));

    const groups = new Map<
      Cell,
      { formulas: Map<Cell, Combination<Cell>>; relations: Relation[]; averages: Map<Cell, WeightedTerm[]> }
    >();
    for (const cell of this.cells) {
      const representative = linked.representativeOf(cell);
      if (!groups.has(representative))
        groups.set(representative, { formulas: new Map(), relations: [], averages: new Map() });
      const group = groups.get(representative)!;
      group.formulas.set(cell, this.formulas.of(cell)[0]!);
      const weightedTerms = this.formulas.weightedTermsOf(cell);
      if (weightedTerms) group.averages.set(cell, weightedTerms);
    }
    for (const relation of this.relations.values()) {
      const [unknown] = unknownsOf(relation.terms);
      if (unknown) groups.get(linked.representativeOf(unknown))!.relations.push(relation);
    }
    return [...groups.values()];
  }
}
