import type { Command } from 'commander';
import type { validateFile } from '../../gateway/transmissions/validate-file.js';
import type { Artefact } from '../../model/structures/artefact.js';
import type { ReadingOptions } from '../../model/transmissions/transmission.js';
import { withInput } from '../input.js';
import { limitsOf, withFamilies, withReading, type FamilyOptions } from '../options.js';
import { failIfRejected, printVerdict } from '../output.js';

export interface InspectionOptions extends FamilyOptions, ReadingOptions {
  structure?: string;
}

/** Adds the argument and options that `validate` and `convert` share. */
export function withInspection(command: Command): Command {
  return withReading(withFamilies(command))
    .argument('<file>', 'data in any format; - is standard input')
    .option('--structure <file>', 'a structure message with the DSD, where it is none of the families');
}

export async function inspectFile(name: string, options: InspectionOptions): ReturnType<typeof inspect> {
  const { validateFile: inspect } = await import('../../gateway/transmissions/validate-file.js');
  const { structuresIn } = await import('../../gateway/structures/load.js');
  const { flow, decimal, families } = options;
  const limits = limitsOf(options);
  const run = (structures: readonly Artefact[]): ReturnType<typeof inspect> =>
    withInput(name, limits, (file) => inspect(file, { flow, decimal, families, structures, limits, now: new Date() }));
  if (options.structure === undefined) return run([]);
  return run((await withInput(options.structure, limits, (file) => structuresIn(file, limits))).artefacts);
}

export function addValidate(program: Command): void {
  withInspection(program.command('validate'))
    .description('check a file against the structure rules and the quality checks, without a store')
    .option('--json', 'print the result as one line of JSON')
    .action(async (file: string, options: InspectionOptions & { json?: boolean }) => {
      const { verdict } = await inspectFile(file, options);
      printVerdict(file, verdict, options.json);
      failIfRejected(verdict);
    });
}
