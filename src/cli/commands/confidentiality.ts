import type { Command } from 'commander';
import { callerWithRole } from '../../model/access/caller.js';
import type { DisclosureAudit, DisclosureRow } from '../../model/transmissions/disclosure.js';
import { addStoreOptions, type StoreOptions } from '../options.js';
import { formatQuantity, print, printTable } from '../output.js';
import { withExistingGateway } from '../store.js';

/** Adds `confidentiality audit`, which lists the hidden values that a reader can work out. */
export function addConfidentialityCommand(program: Command): void {
  const confidentiality = program.command('confidentiality').description('check that hidden values stay hidden');
  addStoreOptions(confidentiality.command('audit'))
    .description('list the hidden values that a reader can work out, and exit with 1 if there are any')
    .argument('<flow>', 'ID, AGENCY,ID or AGENCY,ID,VERSION')
    .option('--reader <reader>', "public, consumer or an account's name (default: all of them)")
    .option('--json', 'print one line of JSON')
    .action(async (flow: string, options: StoreOptions & { reader?: string; json?: boolean }) => {
      const { auditDisclosure } = await import('../../gateway/suppression/audit.js');
      const audit = await withExistingGateway(options, (gateway) =>
        auditDisclosure(gateway, callerWithRole('compiler'), { flow, reader: options.reader }),
      );
      if (options.json) print(JSON.stringify(audit));
      else printAudit(audit);
      if (audit.recoverable > 0) process.exitCode = 1;
    });
}

function printAudit({ flow, suppression, recoverable, summary, rows }: DisclosureAudit): void {
  for (const row of rows) printRow(flow, row);
  if (summary.length > 0) {
    printTable([
      ['AREA', 'PRIMARY', 'SECONDARY', 'DERIVED'],
      ...summary.map(({ area, primary, secondary, derived }) => [
        area ?? '-',
        ...[primary, secondary, derived].map(String),
      ]),
    ]);
  }
  const result = recoverable === 0 ? 'No hidden value' : formatQuantity(recoverable, 'hidden value');
  print(`${result} of ${flow} can be worked out. Its family file sets suppression: ${suppression}.`);
}

function printRow(flow: string, { key, period, reader, kind, terms }: DisclosureRow): void {
  print(`${flow}.${key} ${period} ${kind}, to ${reader}:`);
  for (const term of terms) {
    const factor = term.factor === null ? 'from' : `${term.factor > 0 ? '+' : ''}${term.factor}`;
    print(`  ${factor} ${term.flow}.${term.key} ${term.period} (${term.vintage ?? 'not reported'})`);
  }
}
