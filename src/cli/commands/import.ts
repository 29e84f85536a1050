import type { Command } from 'commander';
import { callerWithRole } from '../../model/access/caller.js';
import { checkFileArgument, withFileArgument } from '../input.js';
import { liftMarksAfterCommand } from '../lift-marks.js';
import { addStoreOptions, addTransmissionOptions, type StoreOptions, type TransmissionFlags } from '../options.js';
import { failIfRejected, printReceipt } from '../receipts.js';
import { withGateway } from '../store.js';

/** Adds `import`, which receives files straight into a store, without a server. */
export function addImportCommand(program: Command): void {
  addTransmissionOptions(addStoreOptions(program.command('import')))
    .description('receive files into a store as the compiler, one transmission each')
    .argument('<file...>', 'data in any format; - is standard input')
    .action(async (files: string[], options: StoreOptions & TransmissionFlags) => {
      const { flow, decimal, note, dryRun, ignoreTest, embargo, ignoreColumn: ignoreColumns } = options;
      // A mistyped name is reported before any of the files is stored.
      for (const name of files) await checkFileArgument(name);
      const { receive } = await import('../../gateway/transmissions/receive.js');
      await withGateway(options, async (gateway) => {
        for (const name of files) {
          const transmission = { flow, decimal, ignoreColumns, note, dryRun, ignoreTest, embargo };
          const receipt = await withFileArgument(name, gateway.limits, (file) =>
            receive(gateway, file, {
              ...transmission,
              sender: callerWithRole('compiler'),
              receivedAt: gateway.clock(),
            }),
          );
          printReceipt(name, receipt, options.json);
          failIfRejected(receipt);
        }
        if (!dryRun) await liftMarksAfterCommand(gateway);
      });
    });
}
