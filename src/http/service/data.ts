import type { Request } from 'express';
import { DATA_FORMATS, formatNamed } from '../../formats/data-formats.js';
import type { DataFormat } from '../../formats/format.js';
import { queryData } from '../../gateway/query-data.js';
import { Refusal } from '../../model/errors.js';
import { DETAILS } from '../../model/message.js';
import { parseBound, parseFlow, parseMoment, type DataQuery } from '../../model/query.js';
import { TIME_PERIOD } from '../../model/structure.js';
import { dataReaderOf, snapshotOf } from '../authentication.js';
import { isUnchanged, sendBody } from '../body.js';
import type { Context } from '../context.js';
import { negotiate } from '../negotiation.js';
import { Parameters } from '../parameters.js';
import { segment, type Route } from '../route.js';

const PARAMETERS =
  'startPeriod endPeriod firstNObservations lastNObservations detail format updatedAfter asOf includeHistory dimensionAtObservation'.split(
    ' ',
  );

/** The options of SDMX-CSV's media type, each with its default. */
const CSV_OPTIONS = { labels: 'id', timeformat: 'original', keys: 'none' };

/** Data queries of SDMX REST 1.5. */
export function dataRoutes(context: Context): Route[] {
  return [
    {
      method: 'get',
      path: '/service/data/:flow{/:key{/:provider}}',
      async handle(request, response) {
        const reader = dataReaderOf(response, context);
        const parameters = new Parameters(request, PARAMETERS, '+');
        const query = parseQuery(request, parameters);
        const format = formatOf(request, parameters);
        const answer = await queryData(context.gateway, reader, query, snapshotOf(response));
        response.setHeader('X-As-Of', answer.asOf.toISOString());
        if (isUnchanged(request, response, answer.version, format.names[0])) return;
        const message = await answer.message();
        if (message) await sendBody(response, format.mediaTypes[0], format.write(message));
        else response.status(304).end();
      },
    },
  ];
}

function parseQuery(request: Request, parameters: Parameters): DataQuery {
  const unsupported = Object.entries({
    dimensionAtObservation: (parameters.text('dimensionAtObservation') ?? TIME_PERIOD) !== TIME_PERIOD,
    'A provider other than "all"': (segment(request, 'provider') ?? 'all') !== 'all',
  }).find(([, isAsked]) => isAsked);
  if (unsupported) throw new Refusal('not-implemented', `${unsupported[0]} is not supported yet.`);
  return {
    flow: parseFlow(segment(request, 'flow')!),
    key: segment(request, 'key') ?? 'all',
    start: parameters.parsed('startPeriod', parseBound),
    end: parameters.parsed('endPeriod', parseBound),
    firstObservations: parameters.count('firstNObservations'),
    lastObservations: parameters.count('lastNObservations'),
    detail: parameters.choice('detail', DETAILS) ?? 'full',
    updatedAfter: parameters.parsed('updatedAfter', (name, text) => parseMoment(name, decodedAgain(text), 'start')),
    asOf: parameters.parsed('asOf', (name, text) => parseMoment(name, decodedAgain(text), 'end')),
    includeHistory: parameters.flag('includeHistory'),
  };
}

function formatOf(request: Request, parameters: Parameters): DataFormat {
  const name = parameters.text('format');
  if (name !== undefined) return formatNamed(name);
  const [format, options] = negotiate(request.headers.accept, DATA_FORMATS);
  for (const [option, usual] of Object.entries(CSV_OPTIONS)) {
    if ((options.get(option) ?? usual) !== usual)
      throw new Refusal('not-implemented', `The option ${option} in Accept is not supported yet.`);
  }
  return format;
}

/** R's ecb package encodes a time twice. */
function decodedAgain(text: string): string {
  return text.replace(/%3A/gi, ':').replace(/%2B/gi, '+');
}
