// The commands about what reporters must send and by when: `calendar`, `expected` and `status`.
import type { Command } from 'commander';
import { callerWithRole } from '../../model/access/caller.js';
import type { Period } from '../../model/data/period.js';
import { parsePeriodBound } from '../../model/queries/query.js';
import { withFileArgument } from '../input.js';
import { addStoreOptions, toArgumentParser, type StoreOptions } from '../options.js';
import { formatQuantity, print, printTable } from '../output.js';
import { withExistingGateway, withGateway } from '../store.js';

const COMPILER = callerWithRole('compiler');

/** Adds `calendar load`, which loads the deadlines and the ends of the production cycles. */
export function addCalendarCommand(program: Command): void {
  addStoreOptions(program.command('calendar').description('keep the deadlines').command('load'))
    .description('load deadlines; each row replaces the one for its flow and period')
    .argument('<file>', 'CSV with the columns flow,freq,period,deadline,cycle_end; - is standard input')
    .action(async (name: string, options: StoreOptions) => {
      const { loadCalendar } = await import('../../gateway/reporting/calendar.js');
      const rows = await withGateway(options, (gateway) =>
        withFileArgument(name, gateway.limits, (file) => loadCalendar(gateway, COMPILER, file)),
      );
      print(`loaded ${formatQuantity(rows, 'deadline')}`);
    });
}

/** Adds `expected load`, which loads the lists of series that reporters must send. */
export function addExpectedCommand(program: Command): void {
  addStoreOptions(
    program.command('expected').description('keep the lists of series that reporters owe').command('load'),
  )
    .description('load the series that reporters owe; it replaces the list of each flow and area in the file')
    .argument('<file>', 'CSV with the columns flow,key; - is standard input')
    .action(async (name: string, options: StoreOptions) => {
      const { loadExpected } = await import('../../gateway/reporting/expected.js');
      const { series, lists } = await withGateway(options, (gateway) =>
        withFileArgument(name, gateway.limits, (file) => loadExpected(gateway, COMPILER, file)),
      );
      print(`loaded ${formatQuantity(series, 'series', 'series')} in ${formatQuantity(lists, 'list')}`);
    });
}

/** Adds `status`, which shows how far each reporter has got with a period's report. */
export function addStatusCommand(program: Command): void {
  addStoreOptions(program.command('status'))
    .description('show who has reported')
    .option('--flow <id>', 'one flow; without it, all families')
    .option(
      '--period <period>',
      'without it, the latest that has ended',
      toArgumentParser((text) => parsePeriodBound('--period', text)),
    )
    .option('--json', 'print each report as one line of JSON')
    .action(async (options: StoreOptions & { flow?: string; period?: Period; json?: boolean }) => {
      const { listReports } = await import('../../gateway/reporting/status.js');
      const reports = await withExistingGateway(options, (gateway) => listReports(gateway, COMPILER, options));
      if (options.json) return reports.forEach((report) => print(JSON.stringify(report)));
      const rows = reports.map(({ flow, period, reporter, deadline, state, late, isFirst, missing, embargo }) => {
        const hasSentNothing = state === 'due' || state === 'overdue';
        let missingCell = missing.join(' ');
        // If a reporter has sent nothing, its state says so, and a list of all its series would add nothing.
        if (hasSentNothing) missingCell = isFirst ? '(no report so far)' : '';
        if (embargo) missingCell = `(a file is under embargo until ${embargo}) ${missingCell}`.trim();
        return [flow, period, reporter, deadline, state, late ? 'late' : '-', missingCell];
      });
      printTable([['FLOW', 'PERIOD', 'REPORTER', 'DEADLINE', 'STATE', 'LATE', 'MISSING'], ...rows]);
    });
}
