import { Option, type Command } from 'commander';
import { formatNamed } from '../../formats/data-formats.js';
import type { DataFormat } from '../../formats/format.js';
import { queryData } from '../../gateway/query-data.js';
import type { Reference } from '../../model/identity.js';
import type { Period } from '../../model/period.js';
import { parseBound, parseFlow } from '../../model/query.js';
import { audience } from '../../model/reader.js';
import { formatOption, onGateway, usage, withStore, type StoreOptions } from '../options.js';
import { printAll } from '../output.js';
import { withProgress } from '../progress.js';

interface Options extends StoreOptions {
  format: DataFormat;
  audience: 'public' | 'consumer' | 'compiler';
  start?: Period;
  end?: Period;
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
    .action((flow: Reference, key: string, options: Options) =>
      onGateway(options, async (gateway) => {
        const { start, end, format } = options;
        const answer = await queryData(gateway, audience(options.audience), { flow, key, start, end, detail: 'full' });
        // A bar would run through the data where both go to the terminal.
        await withProgress(flow.id, async (report) =>
          printAll(format.write(await answer.message(process.stdout.isTTY ? undefined : report))),
        );
      }),
    );
}
