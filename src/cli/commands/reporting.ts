import type { Command } from 'commander';
import { listAudit } from '../../gateway/admin/audit.js';
import type { Period } from '../../model/data/period.js';
import { parseBound } from '../../model/queries/query.js';
import { callerWithRole } from '../../model/access/caller.js';
import { withInput } from '../input.js';
import { lastOption, onExisting, onGateway, usage, withStore, type StoreOptions } from '../options.js';
import { counted, print, printTable } from '../output.js';

const COMPILER = callerWithRole('compiler');

export function addCalendar(program: Command): void {
  withStore(program.command('calendar').description('keep the deadlines').command('load'))
    .description('load deadlines; each row replaces the one for its flow and period')
    .argument('<file>', 'CSV with the columns flow,freq,period,deadline,cycle_end; - is standard input')
    .action(async (name: string, options: StoreOptions) => {
      const { loadCalendar } = await import('../../gateway/reporting/calendar.js');
      const rows = await onGateway(options, (gateway) =>
        withInput(name, gateway.limits, (file) => loadCalendar(gateway, COMPILER, file)),
      );
      print(`loaded ${counted(rows, 'deadline')}`);
    });
}

export function addExpected(program: Command): void {
  withStore(program.command('expected').description('keep the lists of series that reporters owe').command('load'))
    .description('load the series that reporters owe; it replaces the list of each flow and area in the file')
    .argument('<file>', 'CSV with the columns flow,key; - is standard input')
    .action(async (name: string, options: StoreOptions) => {
      const { loadExpected } = await import('../../gateway/reporting/expected.js');
      const { series, lists } = await onGateway(options, (gateway) =>
        withInput(name, gateway.limits, (file) => loadExpected(gateway, COMPILER, file)),
      );
      print(`loaded ${counted(series, 'series', 'series')} in ${counted(lists, 'list')}`);
    });
}

export function addStatus(program: Command): void {
  withStore(program.command('status'))
    .description('show who has reported')
    .option('--flow <id>', 'one flow; without it, all families')
    .option(
      '--period <period>',
      'without it, the latest that has ended',
      usage((text) => parseBound('--period', text)),
    )
    .option('--json', 'print each report as one line of JSON')
    .action(async (options: StoreOptions & { flow?: string; period?: Period; json?: boolean }) => {
      const { listReports } = await import('../../gateway/reporting/status.js');
      const reports = await onExisting(options, (gateway) => listReports(gateway, COMPILER, options));
      if (options.json) return reports.forEach((report) => print(JSON.stringify(report)));
      const rows = reports.map(({ flow, period, reporter, deadline, state, late, isFirst, missing }) => {
        const hasNothing = state === 'due' || state === 'overdue';
        return [
          flow,
          period,
          reporter,
          deadline,
          state,
          late ? 'late' : '-',
          !hasNothing ? missing.join(' ') : isFirst ? '(no report so far)' : '',
        ];
      });
      printTable([['FLOW', 'PERIOD', 'REPORTER', 'DEADLINE', 'STATE', 'LATE', 'MISSING'], ...rows]);
    });
}

export function addAudit(program: Command): void {
  withStore(program.command('audit'))
    .description('print the audit trail, newest first')
    .addOption(lastOption())
    .option('--json', 'print each event as one line of JSON')
    .action(async (options: StoreOptions & { last: number; json?: boolean }) => {
      const { events } = await onExisting(options, (gateway) => listAudit(gateway, COMPILER, options.last));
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
