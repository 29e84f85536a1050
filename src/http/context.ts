import type { Logger } from 'pino';
import { RefusedSignIns } from '../gateway/admin/audit.js';
import type { Gateway } from '../gateway/gateway.js';
import type { JobRunner } from '../gateway/jobs/jobs.js';
import { ConfidentialReads } from '../gateway/reads/confidential-reads.js';
import { Metrics } from './metrics.js';

/** The services and settings that all the routes of one server share. */
export interface Context {
  readonly gateway: Gateway;
  readonly jobs: JobRunner;
  readonly refusedSignIns: RefusedSignIns;
  readonly confidentialReads: ConfidentialReads;
  readonly metrics: Metrics;
  readonly log: Logger;
  /** Whether callers without a token may read free data. */
  readonly isPublic: boolean;
  /** The proxies whose X-Forwarded-For header is trusted, in the syntax of Express's setting `trust proxy`. */
  readonly trustProxy?: string;
  /** The origins whose web pages may read from the gateway, or `*` for all. */
  readonly cors?: readonly string[];
}

/** Returns a context made of the given parts, with new metrics and new recorders for the audit trail. */
export function createContext(parts: Omit<Context, 'refusedSignIns' | 'confidentialReads' | 'metrics'>): Context {
  const refusedSignIns = new RefusedSignIns(parts.gateway, (error) =>
    parts.log.error({ err: error }, 'refused sign-ins not recorded'),
  );
  const confidentialReads = new ConfidentialReads(parts.gateway, (error, unwritten) =>
    parts.log.error({ err: error, unwritten }, 'recording confidential reads failed'),
  );
  return { ...parts, refusedSignIns, confidentialReads, metrics: new Metrics() };
}
