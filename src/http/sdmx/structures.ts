import type { Request, Response } from 'express';
import * as z from 'zod';
import type { StructureFormat } from '../../formats/structure-formats.js';
import { queryStructures, type StructureAnswer } from '../../gateway/structures/query.js';
import { STRUCTURE_DETAILS } from '../../model/queries/query.js';
import { answerIfUnchanged, sendBody } from '../body.js';
import type { Context } from '../context.js';
import { languagesOf } from '../negotiation.js';
import { choice } from '../parameter-types.js';
import { failWith, type ParameterSchema } from '../parameters.js';
import { defineRoute, type Route } from '../route.js';
import { DESCRIPTIONS, SHARED } from '../shared-parameters.js';
import { chooseFormat, mediaTypesOf, REST_1, REST_2, type RestVersion } from './apis.js';
import { idList, nameSegments, readNames } from './paths.js';
import { referencesParameter, resourceSegment } from './resources.js';

/** The parameter `asOf` of a structure or schema query. REST 2 has it, but the gateway answers any value with 501. */
export const unsupportedAsOf = z
  .string()
  .refine(
    () => false,
    failWith('not-implemented', () => 'asOf is not supported for structures: only their present form is kept.'),
  )
  .optional()
  .describe(DESCRIPTIONS.asOf);

const item = idList().describe(DESCRIPTIONS.item);
const SEGMENTS_1 = z.object({ resource: resourceSegment, ...nameSegments(1, '~'), item });
const SEGMENTS_2 = z.object({ resource: resourceSegment, ...nameSegments(2, '~'), item });

const QUERY_1 = z.object({
  references: referencesParameter,
  // `raw` asks for codelists with their extensions unresolved. No stored codelist extends another, so it equals `full`.
  detail: choice([...STRUCTURE_DETAILS, 'raw'], { isListed: false })
    .transform((detail) => (detail === 'raw' ? 'full' : detail))
    .default('full')
    .describe(DESCRIPTIONS.detail),
  format: SHARED.format,
});
const QUERY_2 = QUERY_1.extend({ asOf: unsupportedAsOf });

/** Returns the routes for structure queries, in both versions of SDMX REST. */
export function createStructureRoutes({ gateway }: Context): Route[] {
  const createRoute = (
    rest: RestVersion,
    path: string,
    segmentSchema: typeof SEGMENTS_2,
    querySchema: ParameterSchema<z.output<typeof QUERY_2>>,
  ): Route =>
    defineRoute({
      method: 'get',
      path,
      summary: 'Structures',
      segments: segmentSchema,
      query: querySchema,
      responses: { 200: mediaTypesOf(rest.structureFormats), [rest.noChangesStatus]: [], 304: [] },
      async handle(request, response, { segments, query }) {
        query.check('asOf');
        const structureQuery = {
          detail: query.get('detail'),
          ...segments.get('resource'),
          ...readNames(segments),
          items: segments.get('item'),
          references: query.get('references'),
        };
        const [format] = chooseFormat(rest.structureFormats, request, query.get('format'));
        await sendStructures(request, response, format, await queryStructures(gateway, structureQuery));
      },
    });
  return [
    createRoute(REST_1, '/service/:resource{/:agency{/:id{/:version{/:item}}}}', SEGMENTS_1, QUERY_1),
    createRoute(REST_2, '/sdmx/v2/structure{/:resource{/:agency{/:id{/:version{/:item}}}}}', SEGMENTS_2, QUERY_2),
  ];
}

/** Answers with a structure message, or with 304 if the client already has that message. */
export async function sendStructures(
  request: Request,
  response: Response,
  format: StructureFormat,
  { version, message }: StructureAnswer,
): Promise<void> {
  if (answerIfUnchanged(request, response, version, format.names[0])) return;
  await sendBody(response, format.mediaTypes[0], format.write(message, languagesOf(request)));
}
