import type { Command } from 'commander';
import type { DataFormat } from '../../formats/format.js';
import { GatewayError } from '../../model/errors.js';
import { displayNameOf, inputOf } from '../input.js';
import { createFormatOption } from '../options.js';
import { printChunks, printNotice } from '../output.js';
import { formatFindings } from '../receipts.js';
import { addValidationOptions, withLibraryOptions, type ValidationFlags } from './validate.js';

type ConvertFlags = ValidationFlags & { readonly to: DataFormat };

/** Adds `convert`, which writes a data file to standard output in another format. */
export function addConvertCommand(program: Command): void {
  addValidationOptions(program.command('convert'))
    .description('write a data file in another format, without a store')
    .addOption(createFormatOption('--to <format>').makeOptionMandatory())
    .action((file: string, flags: ConvertFlags) => printChunks(convertFile(file, flags)));
}

/**
 * Yields the converted file. The library has read and checked all of the input when it gives the first chunk. So the
 * progress bar ends there, and the findings are printed after the bar and before the data.
 */
async function* convertFile(file: string, flags: ConvertFlags): AsyncGenerator<Uint8Array> {
  const { convert } = await import('../../library/convert.js');
  const notices: string[] = [];
  const { first, rest } = await withLibraryOptions(file, flags, async (options) => {
    const chunks = convert(inputOf(file), {
      ...options,
      to: flags.to.names[0],
      onReport: (report) => notices.push(...formatFindings(file, report)),
      onWarning: (message) => notices.push(`warning: ${message}`),
    });
    return { first: await chunks.next(), rest: chunks };
  })
    .finally(() => notices.forEach(printNotice))
    .catch((error: unknown) => {
      if (!(error instanceof GatewayError && error.findings)) throw error;
      throw new GatewayError('invalid', `${displayNameOf(file)} has errors, so nothing is written.`);
    });
  if (!first.done) yield first.value;
  yield* rest;
}
