import { CSV_OPTIONS, type CsvOptions, type DataFormat } from '../../formats/format.js';
import { queryData } from '../../gateway/query/data.js';
import { GatewayError } from '../../model/errors.js';
import { TIME_PERIOD } from '../../model/structures/structure.js';
import { quote } from '../../model/text.js';
import { auditData } from '../audit-reads.js';
import { requireDataAccess, snapshotOf } from '../authentication.js';
import { answerIfUnchanged, sendBody } from '../body.js';
import type { Context } from '../context.js';
import { languagesOf } from '../negotiation.js';
import type { Parameters, ParameterSchema } from '../parameters.js';
import { defineRoute, type Route } from '../route.js';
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

/** Returns the routes for data queries, in both versions of SDMX REST. */
export function createDataRoutes(context: Context): Route[] {
  const createRoute = (
    rest: RestVersion,
    path: string,
    segmentSchema: ParameterSchema<DataSegments>,
    querySchema: ParameterSchema<DataParameters>,
  ): Route =>
    defineRoute({
      method: 'get',
      path,
      summary: 'Data',
      segments: segmentSchema,
      query: querySchema,
      responses: { 200: mediaTypesOf(rest.dataFormats), [rest.noChangesStatus]: [], 304: [] },
      async handle(request, response, { segments, query }) {
        const caller = requireDataAccess(response, context);
        const dataQuery = readDataQuery(segments, query);
        const [format, acceptParameters] = chooseFormat(rest.dataFormats, request, query.get('format'));
        const options = chooseOptions(format, acceptParameters, query);
        if (format.layout === 'time-series' && (dataQuery.observationDimension ?? TIME_PERIOD) !== TIME_PERIOD)
          throw new GatewayError(
            'invalid',
            `dimensionAtObservation can only be ${TIME_PERIOD} in the format ${format.names[0]}.`,
          );
        const answer = await queryData(
          context.gateway,
          caller,
          { ...dataQuery, tabular: format.layout === 'table' },
          snapshotOf(response),
        );
        response.setHeader('X-As-Of', answer.asOf.toISOString());
        if (answerIfUnchanged(request, response, answer.version, format.names[0], JSON.stringify(options))) return;
        const message = await answer.message();
        if (!message) return void response.status(rest.noChangesStatus).end();
        if (format.extension) response.attachment(`${message.flows[0]!.identity.id}.${format.extension}`);
        const body = auditData(context, response, { message, query: dataQuery }, (watched) =>
          format.write(watched, { ...options, languages: languagesOf(request) }),
        );
        await sendBody(response, format.mediaTypes[0], body);
      },
    });
  return [
    createRoute(REST_1, '/service/data/:flow{/:key{/:provider}}', DATA_SEGMENTS_1, DATA_QUERY_1),
    createRoute(REST_2, '/sdmx/v2/data{/:context{/:agency{/:id{/:version{/:key}}}}}', DATA_SEGMENTS_2, DATA_QUERY_2),
  ];
}

/**
 * Returns `labels`, `keys` and `timeFormat`, as far as they differ from their defaults. An option in the query
 * overrides the same option in the Accept header. Throws if the format cannot be written with an option's value.
 */
function chooseOptions(
  format: DataFormat,
  acceptParameters: ReadonlyMap<string, string>,
  query: Parameters<DataParameters>,
): CsvOptions {
  const chosen = (Object.keys(CSV_OPTIONS) as (keyof CsvOptions)[]).flatMap((name) => {
    const [defaultValue] = CSV_OPTIONS[name];
    const value = query.get(name) ?? acceptParameters.get(name.toLowerCase()) ?? defaultValue;
    if (value === defaultValue) return [];
    if (format.options?.[name]?.includes(value)) return [[name, value]];
    const possible = [...new Set([defaultValue, ...(format.options?.[name] ?? [])])].join(', ');
    throw new GatewayError(
      'not-acceptable',
      `${format.names[0]} cannot be served with ${name}=${quote(value)}. It takes: ${possible}.`,
    );
  });
  return Object.fromEntries(chosen) as CsvOptions;
}
