/*
 * Declares the parameters of data and availability queries, and turns a request to either version of SDMX REST into
 * the one `DataQuery` that the gateway answers.
 *
 * For example, `/service/data/FLOW/M.DE?startPeriod=2024` gives a query with `start`, and
 * `/sdmx/v2/data/dataflow/ECB/FLOW/~/M.DE?c[TIME_PERIOD]=ge:2024` gives one with `filters`.
 */
import * as z from 'zod';
import { CSV_OPTIONS } from '../../formats/format.js';
import { GatewayError } from '../../model/errors.js';
import { parseFilter } from '../../model/queries/filter.js';
import { DATA_DETAILS } from '../../model/queries/message.js';
import { parseFlowReference, parseTimeParameter, type DataQuery, type SortField } from '../../model/queries/query.js';
import { parseReference, type Reference } from '../../model/structures/identity.js';
import { ALL_DIMENSIONS } from '../../model/structures/structure.js';
import { quote } from '../../model/text.js';
import { choice, commaList, flag, wholeNumber } from '../parameter-types.js';
import { failWith, FILTER, type FilterText, type Parameters } from '../parameters.js';
import { DESCRIPTIONS, SHARED } from '../shared-parameters.js';
import { contextSegment, nameSegments, readFlowSelection } from './paths.js';

const key = z.string().optional().describe(DESCRIPTIONS.key);

/** The path of a data query in REST 1.5. */
export const DATA_SEGMENTS_1 = z.object({
  flow: z.string().transform(parseFlowReference).describe(DESCRIPTIONS.flow),
  key,
  provider: z.string().transform(parseProviders).optional().describe('Reference areas joined by +, or all.'),
});

/** The path of a data query in REST 2. */
export const DATA_SEGMENTS_2 = z.object({ context: contextSegment, ...nameSegments(2, '*'), key });

const PARAMETERS_OF_BOTH_VERSIONS = {
  firstNObservations: wholeNumber().optional().describe('How many observations of each series to keep from its start.'),
  lastNObservations: wholeNumber().optional().describe('How many observations of each series to keep from its end.'),
  updatedAfter: timeNamed('updatedAfter', 'start').optional().describe('Only what has changed after this time.'),
  asOf: timeNamed('asOf', 'end').optional().describe(DESCRIPTIONS.asOf),
  includeHistory: flag.describe('Every version, and not only the last.'),
  dimensionAtObservation: z
    .string()
    .overwrite((id) => (id.toLowerCase() === ALL_DIMENSIONS.toLowerCase() ? ALL_DIMENSIONS : id))
    .optional()
    .describe(DESCRIPTIONS.dimensionAtObservation),
  format: SHARED.format,
  labels: choice(CSV_OPTIONS.labels)
    .optional()
    .describe('SDMX-CSV: ids alone, names in columns of their own, or both in one.'),
  keys: choice(CSV_OPTIONS.keys).optional().describe('SDMX-CSV 2: which keys get a column.'),
  timeFormat: choice(CSV_OPTIONS.timeFormat)
    .optional()
    .describe('SDMX-CSV: normalized gives each period by its end, at the highest frequency of the answer.'),
};

/** The query parameters of a data query in REST 1.5. */
export const DATA_QUERY_1 = z.object({
  startPeriod: SHARED.startPeriod,
  endPeriod: SHARED.endPeriod,
  detail: choice(DATA_DETAILS, { isListed: false }).optional().describe(DESCRIPTIONS.detail),
  ...PARAMETERS_OF_BOTH_VERSIONS,
});

/** The query parameters of a data query in REST 2. */
export const DATA_QUERY_2 = z.object({
  [FILTER]: z
    .transform((filters: FilterText[]) => filters.map(({ component, text }) => parseFilter(component, text)))
    .optional()
    .describe('Filters by component: c[TIME_PERIOD]=ge:2020+le:2021. A comma means "or", and a plus "and".'),
  attributes: commaList
    .optional()
    .describe('Ids of attributes, or dsd, all, none, dataset, series or obs, joined by commas.'),
  measures: commaList
    .optional()
    .meta({ description: 'Whether the values are wanted.', enum: ['all', 'none', 'OBS_VALUE'] }),
  sort: z
    .string()
    .transform((text) => text.split(/[+, ]/).map(parseSortField))
    .optional()
    .describe('Components joined by +, each with :asc or :desc if you wish.'),
  offset: wholeNumber(0).optional().describe(DESCRIPTIONS.offset),
  limit: wholeNumber().optional().describe(DESCRIPTIONS.limit),
  reportingYearStartDay: z
    .string()
    .refine(
      (text) => /^--?01-01$/.test(text),
      failWith(
        'not-implemented',
        () => 'reportingYearStartDay can only be --01-01: all periods here follow the calendar year.',
      ),
    )
    .optional()
    .describe('Only --01-01 is supported.'),
  ...PARAMETERS_OF_BOTH_VERSIONS,
});

/** The values in the path of a data query, of either version. */
export type DataSegments = Partial<z.output<typeof DATA_SEGMENTS_1> & z.output<typeof DATA_SEGMENTS_2>>;

/** The values in the query of a data query, of either version. */
export type DataParameters = z.output<typeof DATA_QUERY_1> & z.output<typeof DATA_QUERY_2>;

/** Returns what a request asks of the data. A parameter that the request's route does not declare is undefined. */
export function readDataQuery(segments: Parameters<DataSegments>, query: Parameters<DataParameters>): DataQuery {
  query.check('reportingYearStartDay');
  return {
    flow: segments.get('flow') ?? readFlowSelection(segments),
    key: segments.get('key') ?? 'all',
    providers: segments.get('provider'),
    filters: query.get(FILTER) ?? [],
    start: query.get('startPeriod'),
    end: query.get('endPeriod'),
    firstObservations: query.get('firstNObservations'),
    lastObservations: query.get('lastNObservations'),
    detail: query.get('detail') ?? 'full',
    attributes: query.get('attributes'),
    measures: query.get('measures'),
    observationDimension: query.get('dimensionAtObservation'),
    sort: query.get('sort'),
    offset: query.get('offset'),
    limit: query.get('limit'),
    updatedAfter: query.get('updatedAfter'),
    asOf: query.get('asOf'),
    includeHistory: query.get('includeHistory') ?? false,
  };
}

/** Returns the schema of a time. A date stands for the start or the end of that day, as `edge` says. */
function timeNamed(name: string, edge: 'start' | 'end'): z.ZodType<Date, string> {
  // The R package ecb encodes a time twice, so its colons and its plus are still encoded here.
  return z
    .string()
    .transform((text) => parseTimeParameter(name, text.replace(/%3A/gi, ':').replace(/%2B/gi, '+'), edge));
}

/** Parses the providerRef of REST 1.5. Returns undefined if it asks for all providers. */
function parseProviders(segment: string): Reference[] | undefined {
  const providers = segment.split('+').map((text) => {
    const reference = text === '*' ? { id: 'all' } : parseReference(text);
    if (!reference)
      throw new GatewayError(
        'invalid',
        `The providerRef ${quote(text)} is malformed. Write ID or AGENCY,ID, and join several with +.`,
      );
    return reference;
  });
  return providers.some(({ id }) => id === 'all') ? undefined : providers;
}

function parseSortField(text: string): SortField {
  const [, id, direction] = /^([^:]+)(?::(asc|desc))?$/i.exec(text) ?? [];
  if (id === undefined)
    throw new GatewayError(
      'invalid',
      `sort has ${quote(text)}. Write a component, and then :asc or :desc if you wish.`,
    );
  return { id, descending: direction?.toLowerCase() === 'desc' };
}
