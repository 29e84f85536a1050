/*
 * The schemas of the segments that the paths of SDMX REST share.
 *
 * For example, `/sdmx/v2/data/dataflow/ECB/A,B/~` selects the context `dataflow`, the agencies `['ECB']`, the ids
 * `['A', 'B']` and the versions `['~']`, which means the latest.
 */
import * as z from 'zod';
import { GatewayError } from '../../model/errors.js';
import { CONTEXTS, type ArtefactSelection, type FlowSelection } from '../../model/queries/query.js';
import { VERSION_QUERY_PATTERN } from '../../model/structures/version.js';
import { quote } from '../../model/text.js';
import type { Parameters } from '../parameters.js';
import { DESCRIPTIONS } from '../shared-parameters.js';

/** A version with an extension, such as `1.0.0-draft`. */
const EXTENDED_VERSION = /^[\d.]+-[\w.-]+$/;

/** The words that REST 1.5 has for the version operators of REST 2. */
const VERSION_OPERATORS = new Map([
  ['latest', '~'],
  ['all', '*'],
]);

/**
 * What joins versions, by the version of SDMX REST. In REST 1.5, a plus between two versions joins them. In REST 2, a
 * plus is always an operator, as in `1.2+.0`.
 */
const VERSION_SEPARATORS = { 1: /,|(?<=\w)\+(?=\w)/, 2: ',' };

/** The values of the segments that name artefacts. An undefined list stands for all. */
export interface NameSegments {
  agency?: string[] | undefined;
  id?: string[] | undefined;
  version?: string[];
}

/** The values of the segments that select flows. */
export interface FlowSegments extends NameSegments {
  context?: FlowSelection['context'];
}

/** The segment that says whether the path names dataflows, DSDs or provision agreements. `*` gives undefined. */
export const contextSegment = z
  .string()
  .transform(parseContext)
  .optional()
  .meta({ description: 'What the agency, id and version name.', enum: [...CONTEXTS, '*'] });

/**
 * Returns the schema of a segment that lists ids. REST 1.5 joins them by `+`, and REST 2 by commas. The value is
 * undefined, which stands for all, if the list has `all`, `*` or one of `otherWildcards`.
 */
export function idList(...otherWildcards: string[]): z.ZodOptional<z.ZodType<string[] | undefined, string>> {
  const wildcards = ['all', '*', ...otherWildcards];
  return z
    .string()
    .transform((text) => {
      const ids = text.split(/[+,]/);
      return ids.some((id) => wildcards.includes(id)) ? undefined : ids;
    })
    .optional();
}

/** Returns the schemas of the segments `agency`, `id` and `version`, for one version of SDMX REST. */
export function nameSegments(
  rest: 1 | 2,
  defaultVersion: '~' | '*',
): { [Name in keyof NameSegments]-?: z.ZodType<NameSegments[Name]> } {
  return {
    agency: idList().describe(DESCRIPTIONS.agency),
    // The Python package pandaSDMX lists an agency's flows with /dataflow/AGENCY/latest.
    id: idList('latest').describe(DESCRIPTIONS.id),
    version: z
      .string()
      .transform((text) => text.split(VERSION_SEPARATORS[rest]).map(parseVersionQuery))
      .default([defaultVersion])
      .describe(DESCRIPTIONS.version),
  };
}

/** Returns the agencies, ids and versions that a path names. */
export function readNames(segments: Parameters<NameSegments>): ArtefactSelection {
  return { agencies: segments.get('agency'), ids: segments.get('id'), versions: segments.get('version') };
}

/** Returns the flows that a path selects by context, agency, id and version. */
export function readFlowSelection(segments: Parameters<FlowSegments>): FlowSelection {
  return { context: segments.get('context'), ...readNames(segments) };
}

function parseContext(segment: string): FlowSelection['context'] {
  const text = segment.toLowerCase();
  const context = CONTEXTS.find((known) => known === text);
  if (context || text === '*') return context;
  if (text.startsWith('metadata')) throw new GatewayError('not-implemented', 'Reference metadata are not supported.');
  throw new GatewayError('invalid', `The context ${quote(text)} is not known. Use one of ${CONTEXTS.join(', ')}.`);
}

function parseVersionQuery(text: string): string {
  const version = VERSION_OPERATORS.get(text) ?? text;
  if (VERSION_QUERY_PATTERN.test(version) || EXTENDED_VERSION.test(version)) return version;
  throw new GatewayError(
    'invalid',
    `The version ${quote(version)} is malformed. Write it like 1.0, + or ~ for the latest, or * for all.`,
  );
}
