import { Refusal } from './errors.js';
import { endOfFrankfurtDay, parseTime } from './frankfurt.js';
import { parseReference, type Reference } from './identity.js';
import type { Detail } from './message.js';
import { Period } from './period.js';
import { quote } from './text.js';

/** What a reader asks of the data, by whichever door. */
export interface DataQuery {
  readonly flow: Reference;
  /** As REST spells it. Only the flow's structure can say what it means. */
  readonly key: string;
  /** A bound covers its whole period. */
  readonly start?: Period;
  readonly end?: Period;
  readonly firstObservations?: number;
  readonly lastObservations?: number;
  readonly detail: Detail;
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

export const RELATIVES = ['none', 'parents', 'parentsandsiblings', 'children', 'descendants', 'all'] as const;

/** What a reader asks of the structures. A list that is absent stands for all. */
export interface StructureQuery {
  readonly types?: readonly string[];
  readonly agencies?: readonly string[];
  readonly ids?: readonly string[];
  readonly versions?: readonly string[] | 'latest';
  readonly items?: readonly string[];
  readonly detail: (typeof STRUCTURE_DETAILS)[number];
  /** A kind of relative, or the types of the relatives that are wanted. */
  readonly references: (typeof RELATIVES)[number] | readonly string[];
}

/** Reads a bound of a query: a period, or a time, which stands for its day. Throws, naming the parameter. */
export function parseBound(parameter: string, text: string): Period {
  const period = Period.parse(parseTime(text) ? text.slice(0, 10) : text);
  if (period) return period;
  const forms = '2024, 2024-S1, 2024-Q1, 2024-03, 2024-W09 or 2024-03-31';
  throw new Refusal('invalid', `${parameter} ${quote(text)} is not a period. Write it like ${forms}.`);
}

/** Reads the name of a flow as a caller gives it. */
export function parseFlow(text: string): Reference {
  const reference = parseReference(text);
  if (reference) return reference;
  throw new Refusal('invalid', `${quote(text)} does not name a flow. Write ID, AGENCY,ID or AGENCY,ID,VERSION.`);
}

/** Reads a time of a query. A date stands for the start or the end of that day in Frankfurt. Throws, naming the parameter. */
export function parseMoment(parameter: string, text: string, edge: 'start' | 'end'): Date {
  const day = Period.parse(text);
  const moment =
    day?.frequency === 'day'
      ? new Date(edge === 'end' ? endOfFrankfurtDay(day.end).getTime() - 1 : endOfFrankfurtDay(day.end - 1))
      : parseTime(text);
  if (moment) return moment;
  throw new Refusal(
    'invalid',
    `${parameter} ${quote(text)} is not a time. Write it like 2026-10-21T14:03:11Z or 2026-10-21T16:03:11+02:00.`,
  );
}
