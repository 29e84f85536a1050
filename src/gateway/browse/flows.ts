import { OBS_STATUS } from '../../model/data/flags.js';
import type { DeadlineRule, Family, PolicyRow } from '../../model/families/family.js';
import type { Flow } from '../../model/families/flow.js';
import { parseFlowReference } from '../../model/queries/query.js';
import { formatReference, type Identity } from '../../model/structures/identity.js';
import type { Attribute, Component, Structure } from '../../model/structures/structure.js';
import { sumSizes } from '../../rules/query/availability.js';
import { findFlow } from '../../rules/validation/find-flow.js';
import type { BrowseContext } from './context.js';

/** One flow in the list of flows. */
export interface FlowEntry extends Identity {
  /** The reference that names the flow in a URL. */
  readonly ref: string;
  readonly name: string;
  /** Whether the flow has a family file, and so has reporting rules. */
  readonly isFamily: boolean;
  /** Whether the flow's family file gives `compile` any series to derive. */
  readonly hasDerivations: boolean;
  /** How much data the caller may see in the flow. It is null if the request may not read data. */
  readonly size: {
    readonly series: number;
    readonly observations: number;
    readonly first: string | null;
    readonly last: string | null;
  } | null;
  /**
   * When the flow last had a transmission, or a publication if the caller waits for those. It is null if the caller
   * sees no series in the flow.
   */
  readonly updatedAt: string | null;
}

/** A dimension or an attribute of a flow. */
export interface ComponentEntry {
  readonly id: string;
  readonly name: string;
  /** The reference that names the component's codelist in a URL. It is null if no such codelist is loaded. */
  readonly codelist: string | null;
}

/** An attribute of a flow, with the level that it attaches to and who may set it. */
export interface AttributeEntry extends ComponentEntry {
  /** `siblings` stands for every dimension but FREQ, and `group` for any other subset of the dimensions. */
  readonly level: 'observation' | 'series' | 'siblings' | 'group' | 'flow';
  readonly setBy: 'reporter' | 'compiler';
  readonly mandatory: boolean;
  readonly maxLength: number | null;
}

/** A selector of a family file as plain data: the codes that it allows, by the id of their dimension. */
type CodesByDimension = Readonly<Record<string, readonly string[]>>;

/** The reporting rules of a flow, as its family file gives them. */
export interface FamilyEntry {
  readonly statuses: readonly { readonly id: string; readonly name: string | null }[];
  readonly compilerOnly: readonly CodesByDimension[];
  readonly significant: readonly {
    readonly when: CodesByDimension;
    readonly percent: number;
    readonly absolute: number;
  }[];
  readonly policy: readonly PolicyRow[];
  readonly deadlines: readonly (Omit<DeadlineRule, 'when'> & { readonly when?: CodesByDimension })[];
  readonly cycleWorkingDays: number;
}

/** A flow with its components and its reporting rules. */
export interface FlowDescription extends FlowEntry {
  /** The flow's DSD, as `AGENCY:ID(VERSION)`. */
  readonly structure: string;
  readonly dimensions: readonly ComponentEntry[];
  readonly attributes: readonly AttributeEntry[];
  readonly family: FamilyEntry | null;
}

/** Lists every flow, with its size and the time of its last update. */
export async function listFlows(context: BrowseContext): Promise<FlowEntry[]> {
  const entries: FlowEntry[] = [];
  for (const flow of context.flows) entries.push(await summariseFlow(context, flow));
  return entries;
}

/** Describes one flow in full. Throws if `flowName` does not name a flow. */
export async function describeFlow(context: BrowseContext, flowName: string): Promise<FlowDescription> {
  const flow = findFlow(context.flows, parseFlowReference(flowName));
  const { structure, family } = flow;
  return {
    ...(await summariseFlow(context, flow)),
    structure: formatReference(structure.definition),
    dimensions: structure.dimensions.map((dimension) => describeComponent(context, dimension)),
    attributes: structure.attributes.map((attribute) => ({
      ...describeComponent(context, attribute),
      level: levelOf(attribute, structure),
      setBy: family?.compilerAttributes.has(attribute.id) ? 'compiler' : 'reporter',
      mandatory: attribute.mandatory,
      maxLength: attribute.maxLength ?? null,
    })),
    family: family ? describeFamily(context, family, structure) : null,
  };
}

/** Returns the entry for a dimension or an attribute, with its name in the request's language. */
export function describeComponent(context: BrowseContext, { id, name, scheme }: Component): ComponentEntry {
  return { id, name: context.localise(name), codelist: context.codelistRef(scheme) };
}

async function summariseFlow(context: BrowseContext, flow: Flow): Promise<FlowEntry> {
  const { series, observations, first, last } = sumSizes(await context.summariesOf(flow));
  const updatedAt = series > 0 ? await context.viewOf(flow)!.lastUpdate() : undefined;
  return {
    ref: context.flowRef(flow),
    ...flow.identity,
    name: context.localise(flow.name),
    isFamily: flow.family !== undefined,
    hasDerivations: (flow.family?.derivations.length ?? 0) > 0,
    size: context.caller ? { series, observations, first: first?.text ?? null, last: last?.text ?? null } : null,
    updatedAt: updatedAt?.toISOString() ?? null,
  };
}

/** Names an attribute's level, which the structure gives as the positions of the dimensions that it attaches to. */
function levelOf({ level }: Attribute, { dimensions, frequencyIndex }: Structure): AttributeEntry['level'] {
  if (!level) return 'observation';
  if (level.length === 0) return 'flow';
  if (level.length === dimensions.length) return 'series';
  const lacksOnlyFrequency =
    level.length === dimensions.length - 1 && frequencyIndex !== undefined && !level.includes(frequencyIndex);
  return lacksOnlyFrequency ? 'siblings' : 'group';
}

function describeFamily(context: BrowseContext, family: Family, structure: Structure): FamilyEntry {
  return {
    statuses: family.statuses.map((id) => ({ id, name: context.nameOfCode(structure.attribute(OBS_STATUS)!, id) })),
    compilerOnly: family.compilerOnly.map((selector) => selector.describe(structure)),
    significant: family.significant.map((row) => ({ ...row, when: row.when.describe(structure) })),
    policy: family.policy.map(({ with: accompanying, during, withNote, withoutNote }) => ({
      // The fields are picked one by one, because the row also still has the family file's own `freq`.
      with: accompanying && {
        change: accompanying.change,
        periods: accompanying.periods,
        frequency: accompanying.frequency,
        endsInMonth: accompanying.endsInMonth,
      },
      during,
      withoutNote,
      withNote,
    })),
    deadlines: family.deadlines.map((rule) => ({ ...rule, when: rule.when?.describe(structure) })),
    cycleWorkingDays: family.cycleWorkingDays,
  };
}
