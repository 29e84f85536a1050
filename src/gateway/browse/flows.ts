import type { DeadlineRule, Family, PolicyRow } from '../../model/families/family.js';
import { OBS_STATUS } from '../../model/data/flags.js';
import type { Flow } from '../../model/families/flow.js';
import { formatReference, type Identity } from '../../model/structures/identity.js';
import { parseFlow } from '../../model/queries/query.js';
import type { Attribute, Component, Structure } from '../../model/structures/structure.js';
import { totalOf } from '../../rules/query/availability.js';
import { findFlow } from '../../rules/validation/find-flow.js';
import type { View } from './view.js';

export interface FlowEntry extends Identity {
  /** What names it in a URL. */
  readonly ref: string;
  readonly name: string;
  readonly isFamily: boolean;
  readonly hasDerivations: boolean;
  /** Null where the caller may not read data. */
  readonly size: {
    readonly series: number;
    readonly observations: number;
    readonly first: string | null;
    readonly last: string | null;
  } | null;
  readonly updatedAt: string | null;
}

export interface ComponentEntry {
  readonly id: string;
  readonly name: string;
  /** What names its codelist in a URL, if that is loaded. */
  readonly codelist: string | null;
}

export interface AttributeEntry extends ComponentEntry {
  readonly level: 'observation' | 'series' | 'siblings' | 'group' | 'flow';
  readonly setBy: 'reporter' | 'compiler';
  readonly mandatory: boolean;
  readonly maxLength: number | null;
}

type Selected = Readonly<Record<string, readonly string[]>>;

/** The reporting rules, as the family file has them. */
export interface FamilyEntry {
  readonly statuses: readonly { readonly id: string; readonly name: string | null }[];
  readonly compilerOnly: readonly Selected[];
  readonly significant: readonly { readonly when: Selected; readonly percent: number; readonly absolute: number }[];
  readonly policy: readonly PolicyRow[];
  readonly deadlines: readonly (Omit<DeadlineRule, 'when'> & { readonly when?: Selected })[];
  readonly cycleWorkingDays: number;
}

export interface FlowDescription extends FlowEntry {
  readonly structure: string;
  readonly dimensions: readonly ComponentEntry[];
  readonly attributes: readonly AttributeEntry[];
  readonly family: FamilyEntry | null;
}

export async function listFlows(view: View): Promise<FlowEntry[]> {
  const entries: FlowEntry[] = [];
  for (const flow of view.flows) entries.push(await entryOf(view, flow));
  return entries;
}

export async function describeFlow(view: View, name: string): Promise<FlowDescription> {
  const flow = findFlow(view.flows, parseFlow(name));
  const { structure, family } = flow;
  return {
    ...(await entryOf(view, flow)),
    structure: formatReference(structure.definition),
    dimensions: structure.dimensions.map((dimension) => componentEntry(view, dimension)),
    attributes: structure.attributes.map((attribute) => ({
      ...componentEntry(view, attribute),
      level: levelOf(attribute, structure),
      setBy: family?.compilerAttributes.has(attribute.id) ? 'compiler' : 'reporter',
      mandatory: attribute.mandatory,
      maxLength: attribute.maxLength ?? null,
    })),
    family: family ? familyEntry(view, family, structure) : null,
  };
}

export function componentEntry(view: View, { id, name, scheme }: Component): ComponentEntry {
  return { id, name: view.text(name), codelist: view.codelistRef(scheme) };
}

async function entryOf(view: View, flow: Flow): Promise<FlowEntry> {
  const { series, observations, first, last } = totalOf(await view.seriesOf(flow));
  const updatedAt = series > 0 ? await view.gateway.store.read.ledger.lastTimeOf(flow.identity.id) : undefined;
  return {
    ref: view.flowRef(flow),
    ...flow.identity,
    name: view.text(flow.name),
    isFamily: flow.family !== undefined,
    hasDerivations: (flow.family?.derivations.length ?? 0) > 0,
    size: view.caller ? { series, observations, first: first?.text ?? null, last: last?.text ?? null } : null,
    updatedAt: updatedAt?.toISOString() ?? null,
  };
}

function levelOf(
  { level }: Attribute,
  { dimensions, frequencyIndex: frequencyAt }: Structure,
): AttributeEntry['level'] {
  if (!level) return 'observation';
  if (level.length === 0) return 'flow';
  if (level.length === dimensions.length) return 'series';
  return level.length === dimensions.length - 1 && frequencyAt !== undefined && !level.includes(frequencyAt)
    ? 'siblings'
    : 'group';
}

function familyEntry(view: View, family: Family, structure: Structure): FamilyEntry {
  return {
    statuses: family.statuses.map((id) => ({ id, name: view.nameOf(structure.attribute(OBS_STATUS)!, id) })),
    compilerOnly: family.compilerOnly.map((selector) => selector.describe(structure)),
    significant: family.significant.map((row) => ({ ...row, when: row.when.describe(structure) })),
    policy: family.policy.map(({ with: company, during, withNote, withoutNote }) => ({
      with: company && {
        change: company.change,
        periods: company.periods,
        frequency: company.frequency,
        endsInMonth: company.endsInMonth,
      },
      during,
      withoutNote,
      withNote,
    })),
    deadlines: family.deadlines.map((rule) => ({ ...rule, when: rule.when?.describe(structure) })),
    cycleWorkingDays: family.cycleWorkingDays,
  };
}
