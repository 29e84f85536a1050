import type { Command } from 'commander';
import type { DataFormat } from '../../formats/format.js';
import { GatewayError } from '../../model/errors.js';
import { labelOf } from '../input.js';
import { formatOption } from '../options.js';
import { findingLines, printAll, remark } from '../output.js';
import { inspectFile, withInspection, type InspectionOptions } from './validate.js';

export function addConvert(program: Command): void {
  withInspection(program.command('convert'))
    .description('write a data file in another format, without a store')
    .addOption(formatOption('--to <format>').makeOptionMandatory())
    .action(async (file: string, options: InspectionOptions & { to: DataFormat }) => {
      const { verdict, message } = await inspectFile(file, options);
      findingLines(file, verdict).forEach(remark);
      if (verdict.status === 'rejected')
        throw new GatewayError('invalid', `${labelOf(file)} has errors, so nothing is written.`);
      const data = message();
      if (data.test && !options.to.marksTests)
        remark('warning: The file is marked as a test, which this format cannot say: the result would be stored.');
      // A first run to nowhere finds what the format cannot say, before any output could pass for the whole.
      for await (const piece of options.to.write(data)) void piece;
      await printAll(options.to.write(data));
    });
}
