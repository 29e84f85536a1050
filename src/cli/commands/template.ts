import type { Command } from 'commander';
import { writeTemplate } from '../../formats/xlsx/template.js';
import type { Period } from '../../model/data/period.js';
import { parseBound } from '../../model/queries/query.js';
import { callerWithRole } from '../../model/access/caller.js';
import { onExisting, repeated, usage, withStore, type StoreOptions } from '../options.js';
import { printAll } from '../output.js';

export function addTemplate(program: Command): void {
  withStore(program.command('template'))
    .description("write a workbook to fill in, with an area's expected series and the period due, to standard output")
    .argument('<flow>', 'ID, AGENCY,ID or AGENCY,ID,VERSION')
    .option('--area <code>', 'the reference area (repeatable)', repeated)
    .option(
      '--period <period>',
      'without it, the latest that has ended',
      usage((text) => parseBound('--period', text)),
    )
    .action(async (name: string, options: StoreOptions & { area?: string[]; period?: Period }) => {
      const { buildTemplate: blanksFor } = await import('../../gateway/reporting/template.js');
      const { flow, blanks } = await onExisting(options, (gateway) =>
        blanksFor(gateway, callerWithRole('compiler'), { flow: name, areas: options.area, period: options.period }),
      );
      await printAll(writeTemplate(flow, blanks));
    });
}
