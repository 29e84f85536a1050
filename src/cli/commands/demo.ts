import type { Command } from 'commander';
import { portOption } from '../options.js';
import { print } from '../output.js';
import { serve } from './serve.js';

export function addDemo(program: Command): void {
  program
    .command('demo')
    .description('serve made-up data from a store of its own, open to the public')
    .addOption(portOption())
    .action(async ({ port }: { port: number }) => {
      const { prepareDemo } = await import('../demo/prepare.js');
      const demo = await prepareDemo();
      await serve({ db: demo.db }, { host: '127.0.0.1', port, isPublic: true, quiet: true }, (url) =>
        demo.welcome(url).forEach(print),
      );
    });
}
