import { splitIntoBatches } from '../../store/batches.js';
import { unarchive } from '../files/archive.js';
import type { Gateway } from '../gateway.js';
import { NO_SIZE_LIMITS } from '../transmissions/held.js';
import { parseTransmission } from '../transmissions/parse.js';
import { selectConfidential, KEYS_PER_QUERY } from './consumer-view.js';

/**
 * Whether the file of a transmission may have a value that consumers may not see. A file that is held or rejected may,
 * because none of it has been served. An accepted file is parsed again, since the change log lacks its unchanged
 * values.
 */
export async function fileHasConfidentialValue(gateway: Gateway, id: number): Promise<boolean> {
  const { transmissions } = gateway.store.read;
  const { status, flows } = (await transmissions.find(id))!.receipt;
  if (status !== 'accepted') return true;
  const parsed = await parseTransmission(
    () => unarchive(transmissions.file(id)),
    (await gateway.snapshot()).catalogue.flows,
    { ...gateway.limits, ...NO_SIZE_LIMITS },
    { flow: flows.length === 1 ? flows[0] : undefined, keepFile: false },
  );
  const { findings } = parsed;
  // What was accepted and holds no data is a report of the gateway's own, such as that of a compilation.
  const hasNoKeys = parsed.flows.every(({ keys }) => keys.size === 0);
  if (hasNoKeys && (findings.has('empty') || findings.has('unreadable'))) return false;
  // With any other error, the structures or the options are not those of its day, and not all its values are known.
  if (findings.hasErrors) return true;
  for (const { flow, keys } of parsed.flows) {
    for (const batch of splitIntoBatches([...keys.values()], KEYS_PER_QUERY)) {
      const values = batch.flatMap(({ key, rows }) =>
        rows
          .unpack()
          .flatMap(({ period, value }) => (period && Number.isFinite(value) ? { key: key.text, period, value } : [])),
      );
      if ((await selectConfidential(gateway, flow.identity, values)).length > 0) return true;
    }
  }
  return false;
}
