import type { Logger } from 'pino';
import type { Gateway } from '../gateway/gateway.js';
import type { Writer } from '../gateway/writer.js';

/** What the routes work with. */
export interface Context {
  readonly gateway: Gateway;
  readonly writer: Writer;
  readonly log: Logger;
  /** Whether callers without a token may read free data. */
  readonly isPublic: boolean;
}
