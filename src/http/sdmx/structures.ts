import type { Request, Response } from 'express';
import type { StructureFormat } from '../../formats/structure-formats.js';
import { queryStructures, type StructureAnswer } from '../../gateway/structures/query.js';
import { GatewayError } from '../../model/errors.js';
import { STRUCTURE_DETAILS } from '../../model/queries/query.js';
import { isUnchanged, sendBody } from '../body.js';
import type { Context } from '../context.js';
import { languagesOf } from '../negotiation.js';
import type { Parameters } from '../parameters.js';
import type { Route } from '../route.js';
import { formatOf, mediaTypesOf, REST_1, REST_2, type Api } from './apis.js';
import { listIn, namesIn } from './paths.js';
import { referencesIn, resourceIn } from './resources.js';

/** Structure queries, in both versions. */
export function structureRoutes({ gateway }: Context): Route[] {
  const route = (api: Api, path: string, ...more: string[]): Route => ({
    method: 'get',
    path,
    summary: 'Structures',
    query: ['references', 'detail', 'format', ...more],
    gives: { 200: mediaTypesOf(api.structureFormats), [api.nothingNew]: [], 304: [] },
    async handle(request, response, parameters) {
      refuseAsOf(parameters);
      // No list here extends another, so the raw form is the full one.
      const detail = parameters.choice('detail', [...STRUCTURE_DETAILS, 'raw']) ?? 'full';
      const query = {
        ...resourceIn(request),
        ...namesIn(request, '~'),
        items: listIn(request, 'item'),
        detail: detail === 'raw' ? 'full' : detail,
        references: referencesIn(parameters),
      };
      const [format] = formatOf(api.structureFormats, request, parameters);
      await sendStructures(request, response, format, await queryStructures(gateway, query));
    },
  });
  return [
    route(REST_1, '/service/:resource{/:agency{/:id{/:version{/:item}}}}'),
    route(REST_2, '/sdmx/v2/structure{/:resource{/:agency{/:id{/:version{/:item}}}}}', 'asOf'),
  ];
}

export async function sendStructures(
  request: Request,
  response: Response,
  format: StructureFormat,
  { version, message }: StructureAnswer,
): Promise<void> {
  if (!isUnchanged(request, response, version, format.names[0]))
    await sendBody(response, format.mediaTypes[0], format.write(message, languagesOf(request)));
}

export function refuseAsOf(parameters: Parameters): void {
  if (parameters.text('asOf'))
    throw new GatewayError('not-implemented', 'asOf is not supported for structures: only their present form is kept.');
}
