import type { Command } from 'commander';
import type { FormulaValue } from '../../gateway/derived/formula.js';
import { callerWithRole } from '../../model/access/caller.js';
import type { Period } from '../../model/data/period.js';
import { parsePeriodBound } from '../../model/queries/query.js';
import { liftMarksAfterCommand } from '../lift-marks.js';
import { addStoreOptions, toArgumentParser, type StoreOptions } from '../options.js';
import { print, printTable } from '../output.js';
import { printReceipt } from '../receipts.js';
import { withExistingGateway } from '../store.js';

/** Adds `compile`, which writes the derived series, and `formula`, which explains one derived value. */
export function addCompileCommands(program: Command): void {
  addStoreOptions(program.command('compile'))
    .description("derive a flow's flows, indices, growth rates and area values, as a transmission")
    .argument('<flow>', 'ID, AGENCY,ID or AGENCY,ID,VERSION')
    .option('--dry-run', 'show the receipt, and store nothing')
    .option('--json', 'print the receipt as one line of JSON')
    .action(async (flow: string, options: StoreOptions & { dryRun?: boolean; json?: boolean }) => {
      const { compile } = await import('../../gateway/derived/compile.js');
      await withExistingGateway(options, async (gateway) => {
        printReceipt(flow, await compile(gateway, callerWithRole('compiler'), flow, options.dryRun), options.json);
        if (!options.dryRun) await liftMarksAfterCommand(gateway);
      });
    });

  addStoreOptions(program.command('formula'))
    .description('show the formula and the inputs of a derived value')
    .argument('<flow>', 'ID, AGENCY,ID or AGENCY,ID,VERSION')
    .argument('<key>', 'the series key')
    .argument(
      '<period>',
      'such as 2026-09',
      toArgumentParser((text) => parsePeriodBound('The period', text)),
    )
    .option('--json', 'print one line of JSON')
    .action(async (flow: string, key: string, period: Period, options: StoreOptions & { json?: boolean }) => {
      const { explainDerivedValue } = await import('../../gateway/derived/formula.js');
      const derived = await withExistingGateway(options, (gateway) =>
        explainDerivedValue(gateway, callerWithRole('compiler'), { flow, key, period }),
      );
      if (options.json) return print(JSON.stringify(derived));
      print(`${derived.value ?? 'missing'} = ${derived.formula}, as compiled at ${derived.compiledAt}`);
      printTable([
        ['INPUT', 'SERIES', 'PERIOD', 'VALUE', 'ATTRIBUTES'],
        ...derived.inputs.map((input) => [input.name, ...formatInputCells(input)]),
      ]);
    });
}

/** An input without attributes has no observation at all, which is shown as `none` and not as `missing`. */
function formatInputCells({ flow, key, period, value, attributes }: FormulaValue): string[] {
  const pairs = Object.entries(attributes ?? {}).map(([id, text]) => `${id}=${text}`);
  return [`${flow}.${key}`, period, String(value ?? (attributes ? 'missing' : 'none')), pairs.join(' ')];
}
