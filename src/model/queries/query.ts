/*
 * Data queries and structure queries. Both versions of the REST API and the command line parse their parameters into
 * these types, so the rest of the gateway does not know where a query came from.
 */

import { endOfFrankfurtDay, parseTime } from '../data/frankfurt-time.js';
import { Period } from '../data/period.js';
import { GatewayError } from '../errors.js';
import { parseReference, type Reference } from '../structures/identity.js';
import { quote } from '../text.js';
import type { Filter } from './filter.js';
import type { Detail } from './message.js';

/** Selects artefacts by agency, id and version. An absent list matches everything. */
export interface ArtefactSelection {
  readonly agencies?: readonly string[];
  readonly ids?: readonly string[];
  /** Each entry is an exact version, or has one of the version operators of SDMX REST 2. */
  readonly versions?: readonly string[];
}

/** The types of artefact by which an SDMX REST 2 data query can name its flows. */
export const CONTEXTS = ['dataflow', 'datastructure', 'provisionagreement'] as const;

/** Selects any number of flows, by their own identities or by those of their DSDs or provision agreements. */
export interface FlowSelection extends ArtefactSelection {
  /** The type of artefact that the agencies, ids and versions refer to. If undefined, any of the types matches. */
  readonly context: (typeof CONTEXTS)[number] | undefined;
}

/** One field of the `sort` parameter. */
export interface SortField {
  /** A component's id, `*` for all dimensions, or `series_key` for the dimensions above the observation. */
  readonly id: string;
  readonly descending: boolean;
}

/** A caller's query for data. */
export interface DataQuery {
  readonly flow: Reference | FlowSelection;
  /** One or more keys, in the notation of the REST API. They stay text here, because parsing needs the flow's DSD. */
  readonly key: string;
  /** The data providers to select. The gateway treats each reference area as a provider. */
  readonly providers?: readonly Reference[];
  readonly filters?: readonly Filter[];
  /** The first and the last period. A bound covers its whole period, so the end `2012` includes December 2012. */
  readonly start?: Period;
  readonly end?: Period;
  readonly firstObservations?: number;
  readonly lastObservations?: number;
  readonly detail: Detail;
  /** Narrows `detail` to some attributes. An entry is an id, or an SDMX REST 2 keyword for a kind of attribute. */
  readonly attributes?: readonly string[];
  /** Says whether values are wanted. An entry is `all`, `none` or OBS_VALUE. */
  readonly measures?: readonly string[];
  /** The `dimensionAtObservation` parameter. */
  readonly observationDimension?: string;
  /** Whether the answer is written as a table, so that its rows need not be grouped by series. */
  readonly tabular?: boolean;
  readonly sort?: readonly SortField[];
  /** `offset` and `limit` count observations. A series without observations counts as one. */
  readonly offset?: number;
  readonly limit?: number;
  /** Asks only for the changes that were committed after this time. */
  readonly updatedAfter?: Date;
  /** Asks for the data as they stood at this time. A commit at exactly this time is included. */
  readonly asOf?: Date;
  /** Asks for every version of the data, and not only the latest. */
  readonly includeHistory?: boolean;
}

/** The values of the `detail` parameter of a structure query. */
export const STRUCTURE_DETAILS = [
  'full',
  'allstubs',
  'referencestubs',
  'allcompletestubs',
  'referencecompletestubs',
  'referencepartial',
] as const;

/** The keywords of the `references` parameter, which say which related artefacts are returned too. */
export const REFERENCES_KEYWORDS = [
  'none',
  'parents',
  'parentsandsiblings',
  'ancestors',
  'children',
  'descendants',
  'all',
] as const;

/** A caller's query for structural metadata. */
export interface StructureQuery extends ArtefactSelection {
  /** The types of artefact to return. If absent, all types are returned. */
  readonly types?: readonly string[];
  /** If given, only constraints with this role are returned. */
  readonly role?: 'Allowed' | 'Actual';
  /** If given, item schemes are returned with only the items that have these ids. */
  readonly items?: readonly string[];
  readonly detail: (typeof STRUCTURE_DETAILS)[number];
  /** The related artefacts to return too. An entry is a keyword of `REFERENCES_KEYWORDS`, or a type of artefact. */
  readonly references: readonly string[];
}

/**
 * Parses a parameter such as `startPeriod`. Its text is a period, or a time, which stands for its day. Throws an error
 * that names the parameter if the text is neither.
 */
export function parsePeriodBound(parameter: string, text: string): Period {
  const period = Period.parse(parseTime(text) ? text.slice(0, 10) : text);
  if (period) return period;
  const forms = '2024, 2024-S1, 2024-Q1, 2024-03, 2024-W09 or 2024-03-31';
  throw new GatewayError('invalid', `${parameter} ${quote(text)} is not a period. Write it like ${forms}.`);
}

/** Parses a caller's reference to a flow, and throws if it is malformed. */
export function parseFlowReference(text: string): Reference {
  const reference = parseReference(text);
  if (reference) return reference;
  throw new GatewayError('invalid', `${quote(text)} does not name a flow. Write ID, AGENCY,ID or AGENCY,ID,VERSION.`);
}

/**
 * Parses a parameter such as `asOf` or `updatedAfter`. A date without a time stands for the first or the last
 * millisecond of that day in Frankfurt, as `edge` says. Throws an error that names the parameter if the text is
 * invalid.
 */
export function parseTimeParameter(parameter: string, text: string, edge: 'start' | 'end'): Date {
  const period = Period.parse(text);
  if (period?.frequency === 'day') {
    if (edge === 'start') return endOfFrankfurtDay(period.end - 1);
    return new Date(endOfFrankfurtDay(period.end).getTime() - 1);
  }
  const time = parseTime(text);
  if (time) return time;
  throw new GatewayError(
    'invalid',
    `${parameter} ${quote(text)} is not a time. Write it like 2026-10-21T14:03:11Z or 2026-10-21T16:03:11+02:00.`,
  );
}
