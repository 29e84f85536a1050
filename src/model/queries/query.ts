import { GatewayError } from '../errors.js';
import type { Filter } from './filter.js';
import { endOfFrankfurtDay, parseTime } from '../data/frankfurt-time.js';
import { parseReference, type Reference } from '../structures/identity.js';
import type { Detail } from './message.js';
import { Period } from '../data/period.js';
import { quote } from '../text.js';

/** Names artefacts. A list that is absent stands for all. */
export interface Names {
  readonly agencies?: readonly string[];
  readonly ids?: readonly string[];
  /** Each is a version, or has one of REST 2's operators. */
  readonly versions?: readonly string[];
}

export const CONTEXTS = ['dataflow', 'datastructure', 'provisionagreement'] as const;

/** Any number of flows, by their own names, or by those of their DSDs or agreements. Without a context, by any of them. */
export interface FlowSelection extends Names {
  readonly context: (typeof CONTEXTS)[number] | undefined;
}

export interface SortField {
  /** A component, `*` for all dimensions, or `series_key` for those above the observation. */
  readonly id: string;
  readonly descending: boolean;
}

/** What a reader asks of the data, by whichever door. */
export interface DataQuery {
  readonly flow: Reference | FlowSelection;
  /** One key or several, as REST spells them. Only the flow's structure can say what they mean. */
  readonly key: string;
  /** A provider is a reference area. */
  readonly providers?: readonly Reference[];
  readonly filters?: readonly Filter[];
  /** A bound covers its whole period. */
  readonly start?: Period;
  readonly end?: Period;
  readonly firstObservations?: number;
  readonly lastObservations?: number;
  readonly detail: Detail;
  /** These two narrow the detail: ids, and REST 2's words for kinds of them. */
  readonly attributes?: readonly string[];
  readonly measures?: readonly string[];
  readonly observationDimension?: string;
  /** Whether the answer becomes a table, whose rows need no grouping. */
  readonly tabular?: boolean;
  readonly sort?: readonly SortField[];
  /** These two count observations, and each series that has none as one. */
  readonly offset?: number;
  readonly limit?: number;
  /** Only what commits after this time have changed. */
  readonly updatedAfter?: Date;
  /** The data as the commits up to and including this time left them. */
  readonly asOf?: Date;
  /** Every version, and not only the last. */
  readonly includeHistory?: boolean;
}

export const STRUCTURE_DETAILS = [
  'full',
  'allstubs',
  'referencestubs',
  'allcompletestubs',
  'referencecompletestubs',
  'referencepartial',
] as const;

export const RELATIVES = [
  'none',
  'parents',
  'parentsandsiblings',
  'ancestors',
  'children',
  'descendants',
  'all',
] as const;

/** What a reader asks of the structures. */
export interface StructureQuery extends Names {
  readonly types?: readonly string[];
  /** Keeps only the constraints with this role. */
  readonly role?: 'Allowed' | 'Actual';
  readonly items?: readonly string[];
  readonly detail: (typeof STRUCTURE_DETAILS)[number];
  /** Kinds of relative, and types of the relatives that are wanted. */
  readonly references: readonly string[];
}

/** Reads a bound of a query: a period, or a time, which stands for its day. Throws, naming the parameter. */
export function parseBound(parameter: string, text: string): Period {
  const period = Period.parse(parseTime(text) ? text.slice(0, 10) : text);
  if (period) return period;
  const forms = '2024, 2024-S1, 2024-Q1, 2024-03, 2024-W09 or 2024-03-31';
  throw new GatewayError('invalid', `${parameter} ${quote(text)} is not a period. Write it like ${forms}.`);
}

/** Reads the name of a flow as a caller gives it. */
export function parseFlow(text: string): Reference {
  const reference = parseReference(text);
  if (reference) return reference;
  throw new GatewayError('invalid', `${quote(text)} does not name a flow. Write ID, AGENCY,ID or AGENCY,ID,VERSION.`);
}

/** Reads a time of a query. A date stands for the start or the end of that day in Frankfurt. Throws, naming the parameter. */
export function parseMoment(parameter: string, text: string, edge: 'start' | 'end'): Date {
  const day = Period.parse(text);
  const moment =
    day?.frequency === 'day'
      ? new Date(edge === 'end' ? endOfFrankfurtDay(day.end).getTime() - 1 : endOfFrankfurtDay(day.end - 1))
      : parseTime(text);
  if (moment) return moment;
  throw new GatewayError(
    'invalid',
    `${parameter} ${quote(text)} is not a time. Write it like 2026-10-21T14:03:11Z or 2026-10-21T16:03:11+02:00.`,
  );
}
