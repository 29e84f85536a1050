import { randomUUID } from 'node:crypto';

/** Builds the header of any SDMX-JSON message. The working draft calls it `header`, and later versions `meta`. */
export function buildJsonHeader(prepared: Date, test = false): object {
  return { id: randomUUID(), test, prepared: prepared.toISOString(), sender: { id: 'sdmx-gateway' } };
}
