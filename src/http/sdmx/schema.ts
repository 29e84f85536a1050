import type { Named } from '../../formats/format.js';
import { writeSchema } from '../../formats/sdmx-ml-data/schema.js';
import type { MlVersion } from '../../formats/xml/sdmx.js';
import { querySchema, queryStructures } from '../../gateway/structures/query.js';
import { GatewayError } from '../../model/errors.js';
import { isUnchanged, sendBody } from '../body.js';
import type { Context } from '../context.js';
import type { Route } from '../route.js';
import { formatOf, mediaTypesOf, REST_1, REST_2, type Api } from './apis.js';
import { scopeIn } from './paths.js';
import { refuseAsOf, sendStructures } from './structures.js';

const SCHEMAS: Readonly<Record<MlVersion, Named>> = {
  '2.1': {
    names: ['xsd-2.1'],
    mediaTypes: ['application/vnd.sdmx.schema+xml;version=2.1', 'application/xml', 'text/xml'],
  },
  '3.0': { names: ['xsd-3.0'], mediaTypes: ['application/vnd.sdmx.schema+xml;version=3.0.0'] },
};

/** The XSD of a DSD, flow or agreement, or the structures that say the same. */
export function schemaRoutes({ gateway }: Context): Route[] {
  const route = (api: Api, root: string, ...query: string[]): Route => {
    const formats = [
      ...api.schemaEditions.map((edition) => ({ ...SCHEMAS[edition], edition })),
      ...api.structureFormats.filter(({ names }) => names[0] !== 'csv'),
    ];
    return {
      method: 'get',
      path: `${root}/schema/:context/:agency/:id{/:version}`,
      summary: 'The schema of structure-specific data',
      query: ['dimensionAtObservation', 'explicitMeasure', 'format', ...query],
      gives: { 200: mediaTypesOf(formats), 304: [] },
      async handle(request, response, parameters) {
        refuseAsOf(parameters);
        if (parameters.flag('explicitMeasure'))
          throw new GatewayError('not-implemented', 'explicitMeasure=true is not supported.');
        const [scope, [format]] = [scopeIn(request, '~'), formatOf(formats, request, parameters)];
        const asked = {
          ...scope,
          observationDimension: parameters.text('dimensionAtObservation'),
          deletion: parameters.flag('deletion'),
        };
        const { version, request: wanted } = await querySchema(gateway, asked);
        if ('write' in format) {
          const { agency, id, version: own } = wanted.flow.identity;
          const names = {
            types: [wanted.flow.isStructure ? 'datastructure' : 'dataflow'],
            agencies: [agency],
            ids: [id],
            versions: [own],
          };
          const references = ['descendants', 'contentconstraint'];
          await sendStructures(
            request,
            response,
            format,
            await queryStructures(gateway, { ...names, references, detail: 'referencepartial' }),
          );
        } else if (!isUnchanged(request, response, version, format.names[0])) {
          await sendBody(response, format.mediaTypes[0], [writeSchema(wanted, format.edition)]);
        }
      },
    };
  };
  return [route(REST_1, '/service'), route(REST_2, '/sdmx/v2', 'deletion', 'asOf')];
}
