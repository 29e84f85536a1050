import type { Command } from 'commander';
import { fileAt, withScratchPath } from '../../gateway/files/file-source.js';
import { withFileArgument } from '../input.js';
import { addStoreOptions, type StoreOptions } from '../options.js';
import { formatStoreContents, print, printChunks, printNotice } from '../output.js';
import { withProgress } from '../progress.js';
import { withExistingGateway, withGatewayToRestore } from '../store.js';

/** Adds `backup` and its counterpart `restore`. */
export function addBackupCommands(program: Command): void {
  addStoreOptions(program.command('backup'))
    .description('copy a store, with its history, receipts, files and accounts, also while it is being served')
    .argument('<file>', 'a file that does not exist yet; - is standard output')
    .action(async (name: string, options: StoreOptions) => {
      const { backUp } = await import('../../gateway/admin/backup.js');
      const write = (path: string): Promise<void> =>
        withExistingGateway(options, (gateway) =>
          withProgress('backup', (onProgress) => backUp(gateway, path, onProgress)),
        );
      // A backup is a SQLite file, which cannot be written to a stream. So it is written to a scratch file first.
      if (name === '-') return withScratchPath((path) => write(path).then(() => printChunks(fileAt(path)())));
      await write(name);
      print(`backed up to ${name}`);
    });

  addStoreOptions(program.command('restore'))
    .description('put a backup into an empty store, on SQLite or PostgreSQL')
    .argument('<file>', 'what "backup" wrote; - is standard input')
    .action(async (name: string, options: StoreOptions) => {
      const { restore } = await import('../../gateway/admin/backup.js');
      // A backup may be of any size, and the bar shows the copying into the store and not the reading of the file.
      const restored = await withGatewayToRestore(options, (gateway) =>
        withFileArgument(
          name,
          { ...gateway.limits, 'transmission-bytes': Infinity },
          (file) => withProgress('restore', (onProgress) => restore(gateway, file, onProgress)),
          { quiet: true },
        ),
      );
      for (const fault of restored.faults) printNotice(`warning: ${fault}`);
      print(`restored: ${formatStoreContents(restored)}`);
    });
}
