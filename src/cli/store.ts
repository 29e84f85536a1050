// Opens the store that a command's `--db` names.
import type { Gateway } from '../gateway/gateway.js';
import { COMMAND_LINE } from '../model/access/audit.js';
import { storeLocationOf, type StoreOptions } from './options.js';
import { printNotice } from './output.js';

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

/**
 * Opens the store that a backup is restored into. The files of `--families` are compared with the record only after
 * `work`, because the backup brings a record of its own.
 */
export function withGatewayToRestore<T>(options: StoreOptions, work: (gateway: Gateway) => Promise<T>): Promise<T> {
  return openAndRun(options, { mustExist: false, recordsLast: true }, work);
}

async function openAndRun<T>(
  options: StoreOptions,
  { mustExist, recordsLast }: { mustExist: boolean; recordsLast?: boolean },
  work: (gateway: Gateway) => Promise<T>,
): Promise<T> {
  // The module is loaded only here, so that a command without a store does not wait for the database drivers.
  const { openGateway, withFamilyFiles } = await import('../gateway/open.js');
  const { recordIfNone } = await import('../gateway/families/record.js');
  const { families, limit: limits, dryRun: isDryRun } = options;
  const settings = await withFamilyFiles({ db: storeLocationOf(options), families, limits, mustExist });
  const gateway = await openGateway(settings, () => new Date());
  const recordFamilyFiles = async (): Promise<void> => {
    const { familyFiles } = settings;
    const warning = familyFiles && (await recordIfNone(gateway, familyFiles, { actor: COMMAND_LINE, isDryRun }));
    if (warning) printNotice(`warning: ${warning}`);
  };
  try {
    if (!recordsLast) await recordFamilyFiles();
    const result = await work(gateway);
    if (recordsLast) await recordFamilyFiles();
    return result;
  } finally {
    await gateway.close();
  }
}
