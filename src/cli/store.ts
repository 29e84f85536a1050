// Opens the store that a command's `--db` names.
import type { Gateway } from '../gateway/gateway.js';
import { storeLocationOf, type StoreOptions } from './options.js';

/** Opens the store for as long as `work` runs. A SQLite file that does not exist is created. */
export function withGateway<T>(options: StoreOptions, work: (gateway: Gateway) => Promise<T>): Promise<T> {
  return openAndRun(options, { mustExist: false }, work);
}

/**
 * Opens a store that must already exist, for as long as `work` runs. The commands that only make sense on stored data
 * use this. Otherwise a mistyped path would create an empty store, in which `verify` and `status` find nothing wrong.
 */
export function withExistingGateway<T>(options: StoreOptions, work: (gateway: Gateway) => Promise<T>): Promise<T> {
  return openAndRun(options, { mustExist: true }, work);
}

async function openAndRun<T>(
  options: StoreOptions,
  { mustExist }: { mustExist: boolean },
  work: (gateway: Gateway) => Promise<T>,
): Promise<T> {
  // The module is loaded only here, so that a command without a store does not wait for the database drivers.
  const { openGateway } = await import('../gateway/open.js');
  const settings = { db: storeLocationOf(options), families: options.families, limits: options.limit, mustExist };
  const gateway = await openGateway(settings, () => new Date());
  try {
    return await work(gateway);
  } finally {
    await gateway.close();
  }
}
