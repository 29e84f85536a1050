import type { Command } from 'commander';
import { listAudit } from '../../gateway/admin/audit.js';
import { callerWithRole } from '../../model/access/caller.js';
import { addStoreOptions, createLastOption, type StoreOptions } from '../options.js';
import { print, printTable } from '../output.js';
import { withExistingGateway } from '../store.js';

const COMPILER = callerWithRole('compiler');

/** Adds `audit`, which prints who has done what. */
export function addAuditCommand(program: Command): void {
  addStoreOptions(program.command('audit'))
    .description('print the audit trail, newest first')
    .addOption(createLastOption())
    .option('--json', 'print each event as one line of JSON')
    .action(async (options: StoreOptions & { last: number; json?: boolean }) => {
      const { events } = await withExistingGateway(options, (gateway) => listAudit(gateway, COMPILER, options.last));
      if (options.json) return events.forEach((event) => print(JSON.stringify(event)));
      const rows = events.map(({ at, actor, action, subject, detail }) => [
        at.toISOString(),
        actor,
        action,
        [subject, detail].filter(Boolean).join(': '),
      ]);
      printTable([['TIME', 'ACTOR', 'ACTION', 'WHAT'], ...rows]);
    });
}
