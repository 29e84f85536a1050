import * as z from 'zod';
import type { NamedFormat } from '../../formats/format.js';
import { writeSchema } from '../../formats/sdmx-ml-data/schema.js';
import type { MlVersion } from '../../formats/xml/sdmx.js';
import { querySchema, queryStructures } from '../../gateway/structures/query.js';
import { answerIfUnchanged, sendBody } from '../body.js';
import type { Context } from '../context.js';
import { flag } from '../parameter-types.js';
import { failWith, type ParameterSchema } from '../parameters.js';
import { defineRoute, type Route } from '../route.js';
import { DESCRIPTIONS, SHARED } from '../shared-parameters.js';
import { chooseFormat, mediaTypesOf, REST_1, REST_2, type RestVersion } from './apis.js';
import { contextSegment, nameSegments, readFlowSelection, type FlowSegments } from './paths.js';
import { sendStructures, unsupportedAsOf } from './structures.js';

const XSD_FORMATS: Readonly<Record<MlVersion, NamedFormat>> = {
  '2.1': {
    names: ['xsd-2.1'],
    mediaTypes: ['application/vnd.sdmx.schema+xml;version=2.1', 'application/xml', 'text/xml'],
  },
  '3.0': { names: ['xsd-3.0'], mediaTypes: ['application/vnd.sdmx.schema+xml;version=3.0.0'] },
};

const SEGMENTS_1 = z.object({ context: contextSegment, ...nameSegments(1, '~') });
const SEGMENTS_2 = z.object({ context: contextSegment, ...nameSegments(2, '~') });

const QUERY_1 = z.object({
  dimensionAtObservation: z.string().optional().describe(DESCRIPTIONS.dimensionAtObservation),
  explicitMeasure: flag
    .refine(
      (isExplicit) => !isExplicit,
      failWith('not-implemented', () => 'explicitMeasure=true is not supported.'),
    )
    .describe('Only false is supported.'),
  format: SHARED.format,
});
const QUERY_2 = QUERY_1.extend({
  deletion: flag.describe('Whether the schema is for messages that delete.'),
  asOf: unsupportedAsOf,
});

/**
 * Returns the routes for schema queries, in both versions of SDMX REST. The answer is the XSD for the data of a DSD, a
 * flow or a provision agreement. A client that asks for a structure format gets the structures behind that XSD.
 */
export function createSchemaRoutes({ gateway }: Context): Route[] {
  const createRoute = (
    rest: RestVersion,
    root: string,
    segmentParameters: ParameterSchema<FlowSegments>,
    queryParameters: ParameterSchema<z.output<typeof QUERY_2>>,
  ): Route => {
    const formats = [
      ...rest.schemaVersions.map((mlVersion) => ({ ...XSD_FORMATS[mlVersion], mlVersion })),
      // The CSV format holds codelists only.
      ...rest.structureFormats.filter(({ names }) => names[0] !== 'csv'),
    ];
    return defineRoute({
      method: 'get',
      path: `${root}/schema/:context/:agency/:id{/:version}`,
      summary: 'The schema of structure-specific data',
      segments: segmentParameters,
      query: queryParameters,
      responses: { 200: mediaTypesOf(formats), 304: [] },
      async handle(request, response, { segments, query }) {
        query.check('asOf');
        query.check('explicitMeasure');
        const selection = readFlowSelection(segments);
        const [format] = chooseFormat(formats, request, query.get('format'));
        const { version, request: schemaRequest } = await querySchema(gateway, {
          ...selection,
          observationDimension: query.get('dimensionAtObservation'),
          deletion: query.get('deletion') ?? false,
        });
        if ('write' in format) {
          const { identity, isBareDsd } = schemaRequest.flow;
          const structures = await queryStructures(gateway, {
            types: [isBareDsd ? 'datastructure' : 'dataflow'],
            agencies: [identity.agency],
            ids: [identity.id],
            versions: [identity.version],
            references: ['descendants', 'contentconstraint'],
            detail: 'referencepartial',
          });
          await sendStructures(request, response, format, structures);
        } else if (!answerIfUnchanged(request, response, version, format.names[0])) {
          await sendBody(response, format.mediaTypes[0], [writeSchema(schemaRequest, format.mlVersion)]);
        }
      },
    });
  };
  return [createRoute(REST_1, '/service', SEGMENTS_1, QUERY_1), createRoute(REST_2, '/sdmx/v2', SEGMENTS_2, QUERY_2)];
}
