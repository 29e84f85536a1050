import type { Command } from 'commander';
import { createPortOption } from '../options.js';
import { print } from '../output.js';
import { serveUntilSignal } from './serve.js';

/** Adds `demo`, which fills a store with made-up data, serves it, and prints some commands to try. */
export function addDemoCommand(program: Command): void {
  program
    .command('demo')
    .description('serve made-up data from a store of its own, open to the public')
    .addOption(createPortOption())
    .action(async ({ port }: { port: number }) => {
      const { prepareDemo } = await import('../demo/prepare.js');
      const demo = await prepareDemo();
      await serveUntilSignal({ db: demo.db, port, public: true, logLevel: 'warn' }, (url) =>
        demo.formatWelcome(url).forEach(print),
      );
    });
}
