import type { Command } from 'commander';
import { verify } from '../../gateway/verify.js';
import { onGateway, withStore, type StoreOptions } from '../options.js';
import { counted, print } from '../output.js';
import { withProgress } from '../progress.js';

export function addVerify(program: Command): void {
  withStore(program.command('verify'))
    .description('check the current data against the change log, and the kept files against their hashes')
    .action(async (options: StoreOptions) => {
      const { series, observations, files, faults } = await onGateway(
        options,
        (gateway) => withProgress('verify', (report) => verify(gateway, report)),
        { mustExist: true },
      );
      faults.forEach(print);
      const checked = [
        counted(series, 'series', 'series'),
        counted(observations, 'observation'),
        counted(files, 'file'),
      ].join(', ');
      print(`${faults.length === 0 ? 'ok' : counted(faults.length, 'fault')}: ${checked}`);
      if (faults.length > 0) process.exitCode = 1;
    });
}
