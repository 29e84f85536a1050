import type { Logger } from 'pino';
import { RefusedSignIns } from '../gateway/audit.js';
import type { Gateway } from '../gateway/gateway.js';
import type { Writer } from '../gateway/writer.js';

/** What the routes work with. */
export interface Context {
  readonly gateway: Gateway;
  readonly writer: Writer;
  readonly refusedSignIns: RefusedSignIns;
  readonly log: Logger;
  /** Whether callers without a token may read free data. */
  readonly isPublic: boolean;
}

export function contextOf(parts: Omit<Context, 'refusedSignIns'>): Context {
  const refusedSignIns = new RefusedSignIns(parts.gateway, (error) =>
    parts.log.error({ err: error }, 'refused sign-ins not recorded'),
  );
  return { ...parts, refusedSignIns };
}
