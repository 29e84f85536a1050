import type { Request } from 'express';
import { OPTIONS } from '../../formats/format.js';
import { GatewayError } from '../../model/errors.js';
import { DETAILS } from '../../model/queries/message.js';
import { parseBound, parseFlow, parseMoment, type DataQuery, type SortField } from '../../model/queries/query.js';
import { ALL_DIMENSIONS } from '../../model/structures/structure.js';
import { quote } from '../../model/text.js';
import { FILTER, type Parameters } from '../parameters.js';
import { segment } from '../route.js';
import { providersIn, scopeIn } from './paths.js';

const SHARED = [
  'firstNObservations',
  'lastNObservations',
  'updatedAfter',
  'asOf',
  'includeHistory',
  'dimensionAtObservation',
  'format',
  ...Object.keys(OPTIONS),
];

export const DATA_PARAMETERS_1 = ['startPeriod', 'endPeriod', 'detail', ...SHARED];
export const DATA_PARAMETERS_2 = [
  FILTER,
  'attributes',
  'measures',
  'sort',
  'offset',
  'limit',
  'reportingYearStartDay',
  ...SHARED,
];

/** The one query, from a request to either version. Each route has already refused the other's parameters. */
export function dataQueryIn(request: Request, parameters: Parameters): DataQuery {
  const flow = segment(request, 'flow');
  const below = parameters.text('dimensionAtObservation');
  if (!/^(--?01-01)?$/.test(parameters.text('reportingYearStartDay') ?? ''))
    throw new GatewayError(
      'not-implemented',
      'reportingYearStartDay can only be --01-01: all periods here follow the calendar year.',
    );
  return {
    flow: flow === undefined ? scopeIn(request, '*') : parseFlow(flow),
    key: segment(request, 'key') ?? 'all',
    providers: providersIn(request),
    filters: parameters.filters(),
    start: parameters.parsed('startPeriod', parseBound),
    end: parameters.parsed('endPeriod', parseBound),
    firstObservations: parameters.count('firstNObservations'),
    lastObservations: parameters.count('lastNObservations'),
    detail: parameters.choice('detail', DETAILS) ?? 'full',
    attributes: parameters.list('attributes'),
    measures: parameters.list('measures'),
    observationDimension: below?.toLowerCase() === ALL_DIMENSIONS.toLowerCase() ? ALL_DIMENSIONS : below,
    sort: parameters.text('sort')?.split(/[+, ]/).map(sortField),
    offset: parameters.count('offset', 0),
    limit: parameters.count('limit'),
    updatedAfter: parameters.parsed('updatedAfter', (name, text) => parseMoment(name, decodedAgain(text), 'start')),
    asOf: parameters.parsed('asOf', (name, text) => parseMoment(name, decodedAgain(text), 'end')),
    includeHistory: parameters.flag('includeHistory'),
  };
}

function sortField(text: string): SortField {
  const [, id, direction] = /^([^:]+)(?::(asc|desc))?$/i.exec(text) ?? [];
  if (id === undefined)
    throw new GatewayError(
      'invalid',
      `sort has ${quote(text)}. Write a component, and then :asc or :desc if you wish.`,
    );
  return { id, descending: direction?.toLowerCase() === 'desc' };
}

/** R's ecb package encodes a time twice. */
function decodedAgain(text: string): string {
  return text.replace(/%3A/gi, ':').replace(/%2B/gi, '+');
}
