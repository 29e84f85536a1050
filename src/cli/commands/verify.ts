import type { Command } from 'commander';
import { verify } from '../../gateway/admin/verify.js';
import { addStoreOptions, type StoreOptions } from '../options.js';
import { formatQuantity, formatStoreContents, print } from '../output.js';
import { withProgress } from '../progress.js';
import { withExistingGateway } from '../store.js';

/** Adds `verify`, which checks that a store is not damaged. */
export function addVerifyCommand(program: Command): void {
  addStoreOptions(program.command('verify'))
    .description(
      'check the data and the record of derived series against the change log, and the files against their hashes',
    )
    .action(async (options: StoreOptions) => {
      const verification = await withExistingGateway(options, (gateway) =>
        withProgress('verify', (onProgress) => verify(gateway.store, onProgress)),
      );
      const { faults } = verification;
      faults.forEach(print);
      print(
        `${faults.length === 0 ? 'ok' : formatQuantity(faults.length, 'fault')}: ${formatStoreContents(verification)}`,
      );
      if (faults.length > 0) process.exitCode = 1;
    });
}
