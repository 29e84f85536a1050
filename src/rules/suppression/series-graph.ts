/*
 * Links the stored series by the relations in the family files, apart from any period. A series that a relation needs
 * is added even if it is not stored, because a reader can still work it out, and go on from there.
 *
 * A series is either defined by others, or it is a base series. For example, euro-area transactions are defined as the
 * sum of the members' transactions, and each of those as a change in the member's stock less its adjustments. Stocks
 * and adjustments are base series, and the family's equations link them to each other. A slice is a set of series whose
 * keys differ only in the dimensions that those equations are over, such as one country's monthly stocks.
 */
import { Key } from '../../model/data/key.js';
import { frequencyOf, type Frequency, type Period } from '../../model/data/period.js';
import type { Equation } from '../../model/families/check.js';
import { findDerivation, type Derivation, type KeyMapping, type SeriesRef } from '../../model/families/derivation.js';
import type { Flow } from '../../model/families/flow.js';
import { groupBy } from '../../model/group-by.js';
import { compareBytes } from '../../model/text.js';
import { DisjointSets } from './disjoint-sets.js';
import { FamilyEquations } from './equations.js';
import type { Combination } from './modular.js';

/** The FREQ codes whose periods consist of whole periods of each other, from the longest to the shortest. */
const NESTED_FREQUENCIES = ['A', 'S', 'H', 'Q', 'M'];

/** One member's part in an area's total or average. */
export interface MemberNode {
  readonly since: Period;
  readonly series: SeriesNode;
  /** For a total of transactions, the member's stock. */
  readonly stock?: SeriesNode;
  /** For an average, the member's volumes. The first that has a value counts. */
  readonly weights: readonly SeriesNode[];
}

/** How a series follows from others by a linear relation. */
export type Definition =
  | { readonly kind: 'transactions'; readonly stock: SeriesNode; readonly adjustments: readonly SeriesNode[] }
  | { readonly kind: 'total' | 'average'; readonly members: readonly MemberNode[] }
  | { readonly kind: 'last' | 'sum'; readonly sibling: SeriesNode; readonly frequency: Frequency };

/** What an index or a growth rate rests on. That relation is not linear, so it is kept out of the rank test. */
export interface IndexInputs {
  readonly kind: 'index' | 'growth';
  readonly stock: SeriesNode;
  readonly transactions: SeriesNode;
  /** The base period, unless UNIT_INDEX_BASE names another. */
  readonly base: Period;
}

/** Some series of one slice, and the relations among them that follow from the family's equations. */
export interface EquationSet {
  readonly nodes: readonly SeriesNode[];
  readonly relations: readonly Combination<SeriesNode>[];
  /** Whether the series are defined by others for which the same equations hold, so that these add nothing. */
  readonly followsFromInputs: boolean;
}

/** A series in the graph, whether or not it is stored. */
export class SeriesNode {
  definition: Definition | undefined;
  indexInputs: IndexInputs | undefined;
  /** The series whose definitions name this one. */
  readonly dependents: SeriesNode[] = [];
  equations: EquationSet = { nodes: [this], relations: [], followsFromInputs: false };
  /** Whether it is an adjustment to transactions, which counts as zero where nothing is stored. */
  isAdjustment = false;
  /** How many levels of parts lie below it in the family's equations. */
  depth = 0;
  readonly area: string | undefined;
  /** The derivation that would make it, whether or not it has been compiled. */
  readonly derivation: Derivation | undefined;

  constructor(
    readonly flow: Flow,
    readonly key: Key,
    readonly isStored: boolean,
  ) {
    this.area = flow.structure.areaOf(key);
    this.derivation = findDerivation(flow.family?.derivations ?? [], key);
  }
}

/**
 * Returns the series that a definition names. A member's stock only says whether the member counts, so it is left out.
 */
export function inputsOf(definition: Definition): SeriesNode[] {
  if (definition.kind === 'transactions') return [definition.stock, ...definition.adjustments];
  if ('sibling' in definition) return [definition.sibling];
  return definition.members.flatMap(({ series, weights }) => [series, ...weights]);
}

/** Solving the equations is the costly part, and its result depends only on the family and the stored codes. */
const equationsByFlow = new WeakMap<Flow, FamilyEquations>();

function equationsOf(flow: Flow): FamilyEquations {
  if (!equationsByFlow.has(flow))
    equationsByFlow.set(
      flow,
      new FamilyEquations(flow.family?.checks.equations ?? [], flow.structure.dimensions.length),
    );
  return equationsByFlow.get(flow)!;
}

/** The series of some flows, and the links among them. */
export class SeriesGraph {
  /** By the label of the flow and the key. */
  private readonly nodes = new Map<string, SeriesNode>();
  private readonly slices = new Map<string, SeriesNode[]>();
  /** The slices that have a stored series, at whatever frequency. */
  private readonly storedSlices = new Set<string>();
  private readonly linked = new DisjointSets<SeriesNode>();

  constructor(
    private readonly flows: readonly Flow[],
    stored: Iterable<SeriesRef>,
  ) {
    for (const series of stored) this.create(series, true);
    for (const [first] of this.slices.values())
      this.storedSlices.add(sliceIdOf(first!.flow, withFrequency(first!.flow, first!.key, '')));
    for (const node of [...this.nodes.values()]) this.addTransactionsOf(node);
    // A map's iterator also visits the entries that are added on the way.
    for (const node of this.nodes.values()) this.defineByDerivation(node);
    for (const node of this.nodes.values()) if (!node.definition && !node.indexInputs) this.defineBySibling(node);
    for (const node of this.nodes.values()) {
      if (!node.definition) continue;
      const inputs = inputsOf(node.definition);
      for (const input of inputs) input.dependents.push(node);
      this.linked.join([node, ...inputs]);
    }
    for (const slice of this.slices.values()) this.addEquations(slice);
  }

  find({ flow, key }: SeriesRef): SeriesNode | undefined {
    return this.nodes.get(`${flow} ${key.text}`);
  }

  /** Splits the series into tables, such that no relation spans two tables. */
  tables(): SeriesNode[][] {
    return [...groupBy([...this.nodes.values()], (node) => this.linked.representativeOf(node)).values()];
  }

  private create({ flow: label, key }: SeriesRef, isStored: boolean): SeriesNode {
    const flow = this.flows.find((candidate) => candidate.label === label)!;
    const node = new SeriesNode(flow, key, isStored);
    this.nodes.set(`${label} ${key.text}`, node);
    // No equation holds for an index or a growth rate.
    const make = node.derivation?.parameters.make;
    if (make === 'index' || make === 'growth') return node;
    const sliceId = sliceIdOf(flow, key);
    const slice = this.slices.get(sliceId);
    if (slice) slice.push(node);
    else this.slices.set(sliceId, [node]);
    return node;
  }

  private findOrCreate(series: SeriesRef): SeriesNode {
    return this.find(series) ?? this.create(series, false);
  }

  private defineByDerivation(node: SeriesNode): void {
    const { flow, key } = node;
    const derivations = flow.family?.derivations ?? [];
    const parameters = node.derivation?.parameters;
    const follow = (mapping: KeyMapping, from = key): SeriesNode => this.findOrCreate(mapping.apply(from));
    if (parameters?.make === 'flow') {
      // An adjustment is left out if nothing in its slice is stored, because it is zero throughout.
      const adjustments = parameters.adjustments
        .filter((mapping) => this.hasStoredSlice(mapping.apply(key)))
        .map((mapping) => follow(mapping));
      for (const adjustment of adjustments) adjustment.isAdjustment = true;
      node.definition = { kind: 'transactions', stock: follow(parameters.stock), adjustments };
    } else if (parameters?.make === 'total' || parameters?.make === 'average') {
      const members = parameters.members.map(({ since, series: mapping }): MemberNode => {
        const series = follow(mapping);
        const stock = parameters.stock && follow(parameters.stock, series.key);
        if (stock) this.linked.join([node, stock]);
        return { since, series, stock, weights: parameters.weights.map((weight) => follow(weight, series.key)) };
      });
      node.definition = { kind: parameters.make, members };
    } else if (!parameters) {
      this.defineAreaAdjustment(node);
    } else {
      const indexKey = parameters.make === 'growth' ? parameters.index.apply(key).key : key;
      const index = indexKey === key ? parameters : findDerivation(derivations, indexKey)?.parameters;
      if (index?.make !== 'index') return;
      const stock = follow(index.stock, indexKey);
      const transactions = follow(index.flow, indexKey);
      node.indexInputs = {
        kind: parameters.make === 'growth' ? 'growth' : 'index',
        stock,
        transactions,
        base: index.base,
      };
      this.linked.join([node, stock, transactions]);
    }
  }

  /**
   * Adds a stock's transactions if its slice has adjustments, so that an absent one is zero before any compilation too.
   */
  private addTransactionsOf({ flow, key }: SeriesNode): void {
    for (const { parameters, sourceSeries, result } of flow.family?.derivations ?? []) {
      if (parameters.make !== 'flow' || !sourceSeries.matches(key)) continue;
      const series = result.apply(key);
      if (
        !this.find(series) &&
        parameters.adjustments.some((mapping) => this.hasStoredSlice(mapping.apply(series.key)))
      )
        this.create(series, false);
    }
  }

  /**
   * Where an area's transactions are the total of its members', so is each of its adjustments, although none is
   * derived.
   */
  private defineAreaAdjustment(node: SeriesNode): void {
    const { flow, key } = node;
    const derivations = flow.family?.derivations ?? [];
    for (const { parameters, result } of derivations) {
      if (parameters.make !== 'flow') continue;
      const isAdjustment = parameters.adjustments.some(
        (mapping) =>
          mapping.flow === flow.label &&
          mapping.parts.every((part, at) => typeof part !== 'string' || part === key.codes[at]),
      );
      const total = isAdjustment ? findDerivation(derivations, result.apply(key).key)?.parameters : undefined;
      if (total?.make !== 'total') continue;
      const members = total.members.map(({ since, series }) => ({
        since,
        series: this.findOrCreate(series.apply(key)),
        weights: [],
      }));
      for (const { series } of members) series.isAdjustment = true;
      node.definition = { kind: 'total', members };
    }
  }

  /** Defines a series by its sibling of the next shorter frequency for which the slice exists. */
  private defineBySibling(node: SeriesNode): void {
    const { flow, key } = node;
    const rule = flow.family?.frequencies.find(({ when }) => when.matches(key));
    const position = NESTED_FREQUENCIES.indexOf(key.codes[flow.structure.frequencyIndex ?? -1] ?? '');
    if (!rule || position < 0) return;
    for (const code of NESTED_FREQUENCIES.slice(position + 1)) {
      const siblingKey = withFrequency(flow, key, code);
      if (!this.slices.has(sliceIdOf(flow, siblingKey))) continue;
      const sibling = this.findOrCreate({ flow: flow.label, key: siblingKey });
      sibling.isAdjustment ||= node.isAdjustment;
      node.definition = { kind: rule.relation, sibling, frequency: frequencyOf(code)! };
      return;
    }
  }

  private addEquations(slice: SeriesNode[]): void {
    const equations = equationsOf(slice[0]!.flow);
    slice.sort((a, b) => compareBytes(a.key.text, b.key.text));
    const relations = equations
      .relationsAmong(slice.map(({ key }) => key))
      .map((relation) => new Map([...relation].map(([index, factor]) => [slice[index]!, factor])));
    if (relations.length === 0) return;
    const connected = new DisjointSets<SeriesNode>();
    for (const relation of relations) connected.join(relation.keys());
    const applicable = equations.applicableTo(slice[0]!.key);
    const groups = groupBy(relations, (relation) => connected.representativeOf(relation.keys().next().value!));
    for (const own of groups.values()) {
      const nodes = [...new Set(own.flatMap((relation) => [...relation.keys()]))];
      const set = { nodes, relations: own, followsFromInputs: followFromInputs(nodes, applicable) };
      this.linked.join(nodes);
      for (const node of nodes) {
        node.equations = set;
        node.depth = equations.depthOf(node.key);
      }
    }
  }

  private hasStoredSlice({ flow: label, key }: SeriesRef): boolean {
    const flow = this.flows.find((candidate) => candidate.label === label)!;
    return this.storedSlices.has(sliceIdOf(flow, withFrequency(flow, key, '')));
  }
}

/** Tells whether all series are defined in the same linear way, by series for which the same equations hold. */
function followFromInputs(nodes: readonly SeriesNode[], equations: readonly Equation[]): boolean {
  const { definition, flow } = nodes[0]!;
  if (!definition || definition.kind === 'average' || nodes.some((node) => node.definition?.kind !== definition.kind))
    return false;
  return inputsOf(definition).every((input) => {
    const holding = input.flow === flow ? equationsOf(flow).applicableTo(input.key) : [];
    return holding === equations || equations.every((equation) => holding.includes(equation));
  });
}

function sliceIdOf(flow: Flow, key: Key): string {
  return `${flow.label} ${equationsOf(flow).sliceOf(key)}`;
}

function withFrequency({ structure }: Flow, key: Key, code: string): Key {
  return structure.frequencyIndex === undefined ? key : new Key(key.codes.with(structure.frequencyIndex, code));
}
