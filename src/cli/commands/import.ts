import type { Command } from 'commander';
import { callerWithRole } from '../../model/access/caller.js';
import type { ReadingOptions } from '../../model/transmissions/transmission.js';
import { checkInput, withInput } from '../input.js';
import { onGateway, withReading, withStore, type StoreOptions } from '../options.js';
import { failIfRejected, printReceipt } from '../output.js';

interface Options extends StoreOptions, ReadingOptions {
  note?: string;
  dryRun?: boolean;
  ignoreTest?: boolean;
  json?: boolean;
}

/** Adds the options that `import` and `send` share. */
export function withEnvelope(command: Command): Command {
  return withReading(command)
    .option('--note <text>', 'explains the revisions in it')
    .option('--dry-run', 'show the receipt, and store nothing')
    .option('--ignore-test', 'store a message that is marked as a test')
    .option('--json', 'print each receipt as one line of JSON');
}

export function addImport(program: Command): void {
  withEnvelope(withStore(program.command('import')))
    .description('receive files into a store as the compiler, one transmission each')
    .argument('<file...>', 'data in any format; - is standard input')
    .action(async (files: string[], options: Options) => {
      const { flow, decimal, note, dryRun, ignoreTest } = options;
      for (const name of files) await checkInput(name);
      const { receive } = await import('../../gateway/transmissions/receive.js');
      await onGateway(options, async (gateway) => {
        for (const name of files) {
          const envelope = { flow, decimal, note, dryRun, ignoreTest, sender: callerWithRole('compiler') };
          const receipt = await withInput(name, gateway.limits, (file) =>
            receive(gateway, file, { ...envelope, receivedAt: gateway.clock() }),
          );
          printReceipt(name, receipt, options.json);
          failIfRejected(receipt);
        }
      });
    });
}
