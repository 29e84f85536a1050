import type { Logger } from 'pino';
import { RefusedSignIns } from '../gateway/admin/audit.js';
import type { Gateway } from '../gateway/gateway.js';
import type { JobRunner } from '../gateway/jobs/jobs.js';
import { Metrics } from './metrics.js';

/** What the routes work with. */
export interface Context {
  readonly gateway: Gateway;
  readonly jobs: JobRunner;
  readonly refusedSignIns: RefusedSignIns;
  readonly metrics: Metrics;
  readonly log: Logger;
  /** Whether callers without a token may read free data. */
  readonly isPublic: boolean;
  /** The proxies whose X-Forwarded-For is believed, as Express takes them. */
  readonly trustProxy?: string;
  /** The origins whose pages may read, or `*`. */
  readonly cors?: readonly string[];
}

export function contextOf(parts: Omit<Context, 'refusedSignIns' | 'metrics'>): Context {
  const refusedSignIns = new RefusedSignIns(parts.gateway, (error) =>
    parts.log.error({ err: error }, 'refused sign-ins not recorded'),
  );
  return { ...parts, refusedSignIns, metrics: new Metrics() };
}
