import { Option, type Command } from 'commander';
import { formatNamed } from '../../formats/data-formats.js';
import type { DataFormat } from '../../formats/format.js';
import { queryData } from '../../gateway/query/data.js';
import type { Reference } from '../../model/structures/identity.js';
import type { Period } from '../../model/data/period.js';
import { parseBound, parseFlow, parseMoment } from '../../model/queries/query.js';
import { callerWithRole } from '../../model/access/caller.js';
import { formatOption, onExisting, usage, withStore, type StoreOptions } from '../options.js';
import { printAll, remark } from '../output.js';
import { withProgress } from '../progress.js';

interface Options extends StoreOptions {
  format: DataFormat;
  audience: 'public' | 'consumer' | 'compiler';
  start?: Period;
  end?: Period;
  asOf?: Date;
  updatedAfter?: Date;
  includeHistory?: boolean;
}

export function addExport(program: Command): void {
  withStore(program.command('export'))
    .description('write data from a store to standard output')
    .argument('<flow>', 'ID, AGENCY,ID or AGENCY,ID,VERSION', usage(parseFlow))
    .argument('[key]', 'codes joined by dots; an empty part is a wildcard, and + joins several codes', 'all')
    .addOption(formatOption('--format <name>').default(formatNamed('csvdata'), 'csvdata'))
    .addOption(
      new Option('--audience <who>', 'whose view to write')
        .choices(['public', 'consumer', 'compiler'])
        .default('public'),
    )
    .option(
      '--start <period>',
      'the first period',
      usage((text) => parseBound('--start', text)),
    )
    .option(
      '--end <period>',
      'the last period',
      usage((text) => parseBound('--end', text)),
    )
    .option(
      '--as-of <time>',
      'the data as they stood then',
      usage((text) => parseMoment('--as-of', text, 'end')),
    )
    .option(
      '--updated-after <time>',
      'only what has changed since, deletions included',
      usage((text) => parseMoment('--updated-after', text, 'start')),
    )
    .option('--include-history', 'every version, and not only the last')
    .action((flow: Reference, key: string, options: Options) =>
      onExisting(options, async (gateway) => {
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
        // A bar would run through the data where both go to the terminal.
        await withProgress(flow.id, async (report) => {
          const message = await answer.message(process.stdout.isTTY ? undefined : report);
          if (message) await printAll(format.write(message));
          else remark('Nothing has changed.');
        });
        // What to give as --updated-after the next time.
        if (updatedAfter ?? includeHistory) remark(`as of ${answer.asOf.toISOString()}`);
      }),
    );
}
