import { AVAILABILITY_REFERENCES, queryAvailability } from '../../gateway/query/availability.js';
import { GatewayError } from '../../model/errors.js';
import { quote } from '../../model/text.js';
import { requireDataAccess } from '../authentication.js';
import type { Context } from '../context.js';
import { FILTER } from '../parameters.js';
import type { Route } from '../route.js';
import { formatOf, mediaTypesOf, REST_1, REST_2, type Api } from './apis.js';
import { dataQueryIn } from './data-query.js';
import { listIn } from './paths.js';
import { sendStructures } from './structures.js';

/** Which data there are, in both versions. */
export function availabilityRoutes(context: Context): Route[] {
  const route = (api: Api, path: string, ...query: string[]): Route => ({
    method: 'get',
    path,
    summary: 'The codes, periods and counts of the data that a query finds',
    query: [...query, 'updatedAfter', 'mode', 'references', 'format'],
    gives: { 200: mediaTypesOf(api.structureFormats), [api.nothingNew]: [], 304: [] },
    async handle(request, response, parameters) {
      const caller = requireDataAccess(response, context);
      const references = parameters.list('references')?.map((name) => name.toLowerCase()) ?? [];
      const odd = references.find((name) => !AVAILABILITY_REFERENCES.some((known) => known === name));
      if (odd !== undefined)
        throw new GatewayError(
          'invalid',
          `references has ${quote(odd)}, and here takes ${AVAILABILITY_REFERENCES.join(', ')}.`,
        );
      const mode = parameters.choice('mode', ['exact', 'available']) ?? 'exact';
      const asked = {
        ...dataQueryIn(request, parameters),
        detail: 'dataonly',
        mode,
        references,
        components: listIn(request, 'component'),
      } as const;
      const [format] = formatOf(api.structureFormats, request, parameters);
      await sendStructures(request, response, format, await queryAvailability(context.gateway, caller, asked));
    },
  });
  return [
    route(REST_1, '/service/availableconstraint/:flow{/:key{/:provider{/:component}}}', 'startPeriod', 'endPeriod'),
    route(
      REST_2,
      '/sdmx/v2/availability{/:context{/:agency{/:id{/:version{/:key{/:component}}}}}}',
      FILTER,
      'reportingYearStartDay',
    ),
  ];
}
