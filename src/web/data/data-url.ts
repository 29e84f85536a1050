import type { FlowDescription } from '../../gateway/browse/flows.js';
import type { Identity } from '../../model/structures/identity.js';
import { segment, url, type Query } from '../state/location.js';

/** What narrows a view of data in time. The names are those of SDMX REST 1.5. */
export type Bounds = Readonly<Partial<Record<'startPeriod' | 'endPeriod' | 'asOf', string>>>;

/** For people, and for downloads: the API that the most clients know. */
export function serviceUrl(flow: string, key: string, query: Query): string {
  return url(`/service/data/${segment(flow)}/${segment(key || 'all')}`, query);
}

/** For the app itself, since REST 2 does not take an empty answer for an error. */
export function jsonUrl(
  { agency, id, version }: Identity,
  key: string,
  { startPeriod, endPeriod, asOf }: Bounds,
  includeHistory = false,
): string {
  const bounds = [startPeriod && `ge:${startPeriod}`, endPeriod && `le:${endPeriod}`].filter(Boolean).join('+');
  const query = {
    format: 'sdmx-json-2.1',
    'c[TIME_PERIOD]': bounds,
    asOf,
    includeHistory: includeHistory ? 'true' : null,
  };
  return url(`/sdmx/v2/data/dataflow/${agency}/${segment(id)}/${version}/${segment(key || '*')}`, query);
}

/** The series and the time that a view of data is about. */
export interface Selected {
  readonly flow: FlowDescription;
  readonly seriesKey: string;
  readonly bounds: Bounds;
}
