import { randomUUID } from 'node:crypto';

/** The `meta` or `header` of any SDMX-JSON message. */
export function jsonHeader(prepared: Date, test = false): object {
  return { id: randomUUID(), test, prepared: prepared.toISOString(), sender: { id: 'sdmx-gateway' } };
}
