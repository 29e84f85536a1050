import * as z from 'zod';
import { AVAILABILITY_REFERENCES, queryAvailability } from '../../gateway/query/availability.js';
import { quote } from '../../model/text.js';
import { requireDataAccess } from '../authentication.js';
import type { Context } from '../context.js';
import { choice, commaList } from '../parameter-types.js';
import { failWith, FILTER, type ParameterSchema } from '../parameters.js';
import { defineRoute, type Route } from '../route.js';
import { DESCRIPTIONS, SHARED } from '../shared-parameters.js';
import { chooseFormat, mediaTypesOf, REST_1, REST_2, type RestVersion } from './apis.js';
import {
  DATA_QUERY_1,
  DATA_QUERY_2,
  DATA_SEGMENTS_1,
  DATA_SEGMENTS_2,
  readDataQuery,
  type DataParameters,
  type DataSegments,
} from './data-query.js';
import { idList } from './paths.js';
import { sendStructures } from './structures.js';

const component = idList().describe('The dimensions that are asked about, or * for all.');
const SEGMENTS_1 = DATA_SEGMENTS_1.extend({ component });
const SEGMENTS_2 = DATA_SEGMENTS_2.extend({ component });

const reference = z
  .string()
  .toLowerCase()
  .refine(
    (name) => AVAILABILITY_REFERENCES.some((known) => known === name),
    failWith(
      'invalid',
      (name) => `references has ${quote(name)}, and here takes ${AVAILABILITY_REFERENCES.join(', ')}.`,
    ),
  );

const QUERY_OF_BOTH_VERSIONS = z.object({
  updatedAfter: DATA_QUERY_1.shape.updatedAfter,
  mode: choice(['exact', 'available'])
    .default('exact')
    .describe('Whether to give the codes of the data found, or those that could still be chosen.'),
  references: commaList.pipe(z.array(reference)).default([]).describe(DESCRIPTIONS.references),
  format: SHARED.format,
});
const QUERY_1 = DATA_QUERY_1.pick({ startPeriod: true, endPeriod: true }).extend(QUERY_OF_BOTH_VERSIONS.shape);
const QUERY_2 = DATA_QUERY_2.pick({ [FILTER]: true, reportingYearStartDay: true }).extend(QUERY_OF_BOTH_VERSIONS.shape);

/** Returns the routes for availability queries, which tell what data exist, in both versions of SDMX REST. */
export function createAvailabilityRoutes(context: Context): Route[] {
  const createRoute = (
    rest: RestVersion,
    path: string,
    segmentSchema: ParameterSchema<DataSegments & { component?: string[] }>,
    querySchema: ParameterSchema<DataParameters & z.output<typeof QUERY_OF_BOTH_VERSIONS>>,
  ): Route =>
    defineRoute({
      method: 'get',
      path,
      summary: 'The codes, periods and counts of the data that a query finds',
      segments: segmentSchema,
      query: querySchema,
      responses: { 200: mediaTypesOf(rest.structureFormats), [rest.noChangesStatus]: [], 304: [] },
      async handle(request, response, { segments, query }) {
        const caller = requireDataAccess(response, context);
        const references = query.get('references');
        const mode = query.get('mode');
        const availabilityQuery = {
          ...readDataQuery(segments, query),
          detail: 'dataonly',
          mode,
          references,
          components: segments.get('component'),
        } as const;
        const [format] = chooseFormat(rest.structureFormats, request, query.get('format'));
        const answer = await queryAvailability(context.gateway, caller, availabilityQuery);
        await sendStructures(request, response, format, answer);
      },
    });
  return [
    createRoute(REST_1, '/service/availableconstraint/:flow{/:key{/:provider{/:component}}}', SEGMENTS_1, QUERY_1),
    createRoute(
      REST_2,
      '/sdmx/v2/availability{/:context{/:agency{/:id{/:version{/:key{/:component}}}}}}',
      SEGMENTS_2,
      QUERY_2,
    ),
  ];
}
