import type { Command } from 'commander';
import { COMMAND_LINE } from '../../model/access/audit.js';
import { GatewayError } from '../../model/errors.js';
import { quote } from '../../model/text.js';
import { createStoreOption, type StoreOptions } from '../options.js';
import { formatQuantity, print, printTable } from '../output.js';
import { withExistingGateway } from '../store.js';

const NONE = 'no family files are recorded';

/** Adds `families show` and `families clear`. They have no `--families`, which would record what they look at. */
export function addFamiliesCommand(program: Command): void {
  const families = program.command('families').description('show and clear the family files that a store has recorded');
  families
    .command('show')
    .description('list the recorded family files and codelists, or print one of them')
    .argument('[name]', 'a file, as the list names it')
    .addOption(createStoreOption())
    .action(async (name: string | undefined, options: StoreOptions) => {
      const { hashOfFile, listRecordedFiles } = await import('../../gateway/families/record.js');
      const files = await withExistingGateway(options, listRecordedFiles);
      if (name === undefined) {
        if (files.length === 0) return print(NONE);
        return printTable([['FILE', 'SHA-256'], ...files.map((file) => [file.name, hashOfFile(file)])]);
      }
      const file = files.find((candidate) => candidate.name === name);
      if (!file)
        throw new GatewayError(
          'not-found',
          `No file ${quote(name)} is recorded. "families show" lists those that are.`,
        );
      process.stdout.write(file.text);
    });

  families
    .command('clear')
    .description('remove the record, so that a run without --families uses only the shipped files')
    .addOption(createStoreOption())
    .action(async (options: StoreOptions) => {
      const { replaceRecord } = await import('../../gateway/families/record.js');
      const removed = await withExistingGateway(options, (gateway) => replaceRecord(gateway, [], COMMAND_LINE));
      print(removed.length === 0 ? NONE : `cleared the record of ${formatQuantity(removed.length, 'file')}`);
    });
}
