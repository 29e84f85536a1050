import type { Command } from 'commander';
import { verify } from '../../gateway/admin/verify.js';
import { onExisting, withStore, type StoreOptions } from '../options.js';
import { counted, print, summaryOfStore } from '../output.js';
import { withProgress } from '../progress.js';

export function addVerify(program: Command): void {
  withStore(program.command('verify'))
    .description('check the current data against the change log, and the kept files against their hashes')
    .action(async (options: StoreOptions) => {
      const found = await onExisting(options, (gateway) =>
        withProgress('verify', (report) => verify(gateway.store, report)),
      );
      const { faults } = found;
      faults.forEach(print);
      print(`${faults.length === 0 ? 'ok' : counted(faults.length, 'fault')}: ${summaryOfStore(found)}`);
      if (faults.length > 0) process.exitCode = 1;
    });
}
