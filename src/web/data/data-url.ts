import type { FlowDescription } from '../../gateway/browse/flows.js';
import type { Identity } from '../../model/structures/identity.js';
import { buildUrl, encodeSegment, type Query } from '../state/location.js';

/** The periods and the vintage to which a view of data is limited. The names are parameters of SDMX REST 1.5. */
export type TimeBounds = Readonly<Partial<Record<'startPeriod' | 'endPeriod' | 'asOf', string>>>;

/** Returns the URL of a data query for downloads and code snippets. It uses SDMX REST 1.5, which most clients know. */
export function serviceUrl(flow: string, key: string, query: Query): string {
  return buildUrl(`/service/data/${encodeSegment(flow)}/${encodeSegment(key || 'all')}`, query);
}

/**
 * Returns the URL from which the app fetches data as SDMX-JSON. It uses SDMX REST 2, because that answers a query
 * without results with 204, and not with an error.
 */
export function jsonUrl(
  { agency, id, version }: Identity,
  key: string,
  { startPeriod, endPeriod, asOf }: TimeBounds,
  includeHistory = false,
): string {
  const bounds = [startPeriod && `ge:${startPeriod}`, endPeriod && `le:${endPeriod}`].filter(Boolean).join('+');
  const query = {
    format: 'sdmx-json-2.1',
    'c[TIME_PERIOD]': bounds,
    asOf,
    includeHistory: includeHistory ? 'true' : null,
  };
  return buildUrl(
    `/sdmx/v2/data/dataflow/${agency}/${encodeSegment(id)}/${version}/${encodeSegment(key || '*')}`,
    query,
  );
}

/** The data that a view shows: a flow, a series key that may match many series, and limits in time. */
export interface DataSelection {
  readonly flow: FlowDescription;
  readonly seriesKey: string;
  readonly bounds: TimeBounds;
}
