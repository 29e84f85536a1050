import type { Command } from 'commander';
import { writeTemplate } from '../../formats/xlsx/template.js';
import { callerWithRole } from '../../model/access/caller.js';
import type { Period } from '../../model/data/period.js';
import { parsePeriodBound } from '../../model/queries/query.js';
import { addStoreOptions, collectValues, toArgumentParser, type StoreOptions } from '../options.js';
import { printChunks } from '../output.js';
import { withExistingGateway } from '../store.js';

/** Adds `template`, which writes a workbook for a reporter to fill in. */
export function addTemplateCommand(program: Command): void {
  addStoreOptions(program.command('template'))
    .description("write a workbook to fill in, with an area's expected series and the period due, to standard output")
    .argument('<flow>', 'ID, AGENCY,ID or AGENCY,ID,VERSION')
    .option('--area <code>', 'the reference area (repeatable)', collectValues)
    .option(
      '--period <period>',
      'without it, the latest that has ended',
      toArgumentParser((text) => parsePeriodBound('--period', text)),
    )
    .action(async (name: string, options: StoreOptions & { area?: string[]; period?: Period }) => {
      const { buildTemplate } = await import('../../gateway/reporting/template.js');
      const { flow, rows } = await withExistingGateway(options, (gateway) =>
        buildTemplate(gateway, callerWithRole('compiler'), { flow: name, areas: options.area, period: options.period }),
      );
      await printChunks(writeTemplate(flow, rows));
    });
}
