import { OPTIONS, type DataFormat, type Options } from '../../formats/format.js';
import { queryData } from '../../gateway/query/data.js';
import { GatewayError } from '../../model/errors.js';
import { TIME_PERIOD } from '../../model/structures/structure.js';
import { quote } from '../../model/text.js';
import { requireDataAccess, snapshotOf } from '../authentication.js';
import { isUnchanged, sendBody } from '../body.js';
import type { Context } from '../context.js';
import { languagesOf } from '../negotiation.js';
import type { Parameters } from '../parameters.js';
import type { Route } from '../route.js';
import { formatOf, mediaTypesOf, REST_1, REST_2, type Api } from './apis.js';
import { DATA_PARAMETERS_1, DATA_PARAMETERS_2, dataQueryIn } from './data-query.js';

/** Data queries, in both versions. */
export function dataRoutes(context: Context): Route[] {
  const route = (api: Api, path: string, query: readonly string[]): Route => ({
    method: 'get',
    path,
    summary: 'Data',
    query,
    gives: { 200: mediaTypesOf(api.dataFormats), [api.nothingNew]: [], 304: [] },
    async handle(request, response, parameters) {
      const caller = requireDataAccess(response, context);
      const asked = dataQueryIn(request, parameters);
      const [format, accepted] = formatOf(api.dataFormats, request, parameters);
      const options = optionsOf(format, accepted, parameters);
      if (format.layout === 'time-series' && (asked.observationDimension ?? TIME_PERIOD) !== TIME_PERIOD)
        throw new GatewayError(
          'invalid',
          `dimensionAtObservation can only be ${TIME_PERIOD} in the format ${format.names[0]}.`,
        );
      const answer = await queryData(
        context.gateway,
        caller,
        { ...asked, tabular: format.layout === 'table' },
        snapshotOf(response),
      );
      response.setHeader('X-As-Of', answer.asOf.toISOString());
      if (isUnchanged(request, response, answer.version, format.names[0], JSON.stringify(options))) return;
      const message = await answer.message();
      if (message && format.extension) response.attachment(`${message.flows[0]!.identity.id}.${format.extension}`);
      if (message)
        await sendBody(
          response,
          format.mediaTypes[0],
          format.write(message, { ...options, languages: languagesOf(request) }),
        );
      else response.status(api.nothingNew).end();
    },
  });
  return [
    route(REST_1, '/service/data/:flow{/:key{/:provider}}', DATA_PARAMETERS_1),
    route(REST_2, '/sdmx/v2/data{/:context{/:agency{/:id{/:version{/:key}}}}}', DATA_PARAMETERS_2),
  ];
}

/** The options that differ from their defaults. One in the query beats one in Accept. */
function optionsOf(format: DataFormat, accepted: ReadonlyMap<string, string>, parameters: Parameters): Options {
  const chosen = (Object.keys(OPTIONS) as (keyof Options)[]).flatMap((name) => {
    const [usual] = OPTIONS[name];
    const value = parameters.choice(name, OPTIONS[name]) ?? accepted.get(name.toLowerCase()) ?? usual;
    if (value === usual) return [];
    if (format.options?.[name]?.includes(value)) return [[name, value]];
    const possible = [...new Set([usual, ...(format.options?.[name] ?? [])])].join(', ');
    throw new GatewayError(
      'not-acceptable',
      `${format.names[0]} cannot be served with ${name}=${quote(value)}. It takes: ${possible}.`,
    );
  });
  return Object.fromEntries(chosen) as Options;
}
