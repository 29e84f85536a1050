import type { Command } from 'commander';
import { locateParseError } from '../../library/open-input.js';
import type { ValidateOptions } from '../../library/options.js';
import { GatewayError, ParseError } from '../../model/errors.js';
import { displayNameOf, inputOf } from '../input.js';
import { addFamilyOptions, addReadingOptions, type FamilyOptions, type ReadingFlags } from '../options.js';
import { withProgress } from '../progress.js';
import { failIfRejected, printValidationReport } from '../receipts.js';

/** The values of the options that `addValidationOptions` adds. */
export interface ValidationFlags extends FamilyOptions, ReadingFlags {
  readonly structure?: string;
}

/** Adds `validate`, which checks a file without a store. */
export function addValidateCommand(program: Command): void {
  addValidationOptions(program.command('validate'))
    .description('check a file against the structure rules and the quality checks, without a store')
    .option('--json', 'print the result as one line of JSON')
    .action(async (file: string, flags: ValidationFlags & { json?: boolean }) => {
      const { validate } = await import('../../library/validate.js');
      const report = await withLibraryOptions(file, flags, (options) => validate(inputOf(file), options));
      printValidationReport(file, report, flags.json);
      failIfRejected(report);
    });
}

/** Adds the FILE argument and the options that `validate` and `convert` share. */
export function addValidationOptions(command: Command): Command {
  return addReadingOptions(addFamilyOptions(command))
    .argument('<file>', 'data in any format; - is standard input')
    .option('--structure <file>', 'a structure message with the DSD, where it is none of the families');
}

/** Gives `work` the flags as the library's options, and shows a progress bar for the file while `work` runs. */
export async function withLibraryOptions<T>(
  file: string,
  flags: ValidationFlags,
  work: (options: ValidateOptions) => Promise<T>,
): Promise<T> {
  const { flow, decimal, families, limit: limits, ignoreColumn: ignoreColumns } = flags;
  const structure = flags.structure === undefined ? undefined : inputOf(flags.structure);
  try {
    return await withProgress(displayNameOf(file), (onProgress) =>
      work({ flow, decimal, ignoreColumns, families, limits, structure, onProgress }),
    );
  } catch (error) {
    // The library does not know that a structure message without a path has come from standard input.
    if (flags.structure === '-' && error instanceof GatewayError && error.cause instanceof ParseError)
      throw locateParseError(error.cause, displayNameOf(flags.structure));
    throw error;
  }
}
