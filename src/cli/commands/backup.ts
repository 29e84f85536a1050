import type { Command } from 'commander';
import { fileAt, withScratchPath } from '../../gateway/files/file-source.js';
import { withInput } from '../input.js';
import { onExisting, onGateway, withStore, type StoreOptions } from '../options.js';
import { print, printAll, summaryOfStore } from '../output.js';
import { withProgress } from '../progress.js';

export function addBackup(program: Command): void {
  withStore(program.command('backup'))
    .description('copy a store, with its history, receipts, files and accounts, also while it is being served')
    .argument('<file>', 'a file that does not exist yet; - is standard output')
    .action(async (name: string, options: StoreOptions) => {
      const { backUp } = await import('../../gateway/admin/backup.js');
      const write = (path: string): Promise<void> =>
        onExisting(options, (gateway) => withProgress('backup', (report) => backUp(gateway, path, report)));
      if (name === '-') return withScratchPath((path) => write(path).then(() => printAll(fileAt(path)())));
      await write(name);
      print(`backed up to ${name}`);
    });

  withStore(program.command('restore'))
    .description('put a backup into an empty store, on SQLite or PostgreSQL')
    .argument('<file>', 'what "backup" wrote; - is standard input')
    .action(async (name: string, options: StoreOptions) => {
      const { restore } = await import('../../gateway/admin/backup.js');
      const restored = await onGateway(options, (gateway) =>
        withInput(
          name,
          { ...gateway.limits, 'transmission-bytes': Infinity },
          (file) => withProgress('restore', (report) => restore(gateway, file, report)),
          { quiet: true },
        ),
      );
      print(`restored: ${summaryOfStore(restored)}`);
    });
}
