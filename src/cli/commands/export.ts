import { Option, type Command } from 'commander';
import { findDataFormat } from '../../formats/data-formats.js';
import type { DataFormat } from '../../formats/format.js';
import { queryData } from '../../gateway/query/data.js';
import { callerWithRole } from '../../model/access/caller.js';
import type { Period } from '../../model/data/period.js';
import { parseFlowReference, parsePeriodBound, parseTimeParameter } from '../../model/queries/query.js';
import type { Reference } from '../../model/structures/identity.js';
import { addStoreOptions, createFormatOption, toArgumentParser, type StoreOptions } from '../options.js';
import { printChunks, printNotice } from '../output.js';
import { withProgress } from '../progress.js';
import { withExistingGateway } from '../store.js';

interface ExportFlags extends StoreOptions {
  format: DataFormat;
  audience: 'public' | 'consumer' | 'compiler';
  start?: Period;
  end?: Period;
  asOf?: Date;
  updatedAfter?: Date;
  includeHistory?: boolean;
}

/** Adds `export`, which writes stored data as one audience may see them. */
export function addExportCommand(program: Command): void {
  addStoreOptions(program.command('export'))
    .description('write data from a store to standard output')
    .argument('<flow>', 'ID, AGENCY,ID or AGENCY,ID,VERSION', toArgumentParser(parseFlowReference))
    .argument('[key]', 'codes joined by dots; an empty part is a wildcard, and + joins several codes', 'all')
    .addOption(createFormatOption('--format <name>').default(findDataFormat('csvdata'), 'csvdata'))
    .addOption(
      new Option('--audience <who>', 'whose view to write')
        .choices(['public', 'consumer', 'compiler'])
        .default('public'),
    )
    .option(
      '--start <period>',
      'the first period',
      toArgumentParser((text) => parsePeriodBound('--start', text)),
    )
    .option(
      '--end <period>',
      'the last period',
      toArgumentParser((text) => parsePeriodBound('--end', text)),
    )
    .option(
      '--as-of <time>',
      'the data as they stood then',
      toArgumentParser((text) => parseTimeParameter('--as-of', text, 'end')),
    )
    .option(
      '--updated-after <time>',
      'only what has changed since, deletions included',
      toArgumentParser((text) => parseTimeParameter('--updated-after', text, 'start')),
    )
    .option('--include-history', 'every version, and not only the last')
    .action((flow: Reference, key: string, options: ExportFlags) =>
      withExistingGateway(options, async (gateway) => {
        const { start, end, asOf, updatedAfter, includeHistory, format } = options;
        const answer = await queryData(gateway, callerWithRole(options.audience), {
          flow,
          key,
          start,
          end,
          asOf,
          updatedAfter,
          includeHistory,
          detail: 'full',
        });
        await withProgress(flow.id, async (onProgress) => {
          // If the data go to the terminal too, a progress bar would be drawn in the middle of them.
          const message = await answer.message(process.stdout.isTTY ? undefined : onProgress);
          if (message) await printChunks(format.write(message));
          else printNotice('Nothing has changed.');
        });
        // Whoever keeps a copy up to date passes this time as --updated-after on the next run.
        if (updatedAfter ?? includeHistory) printNotice(`as of ${answer.asOf.toISOString()}`);
      }),
    );
}
