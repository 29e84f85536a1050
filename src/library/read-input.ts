// The work that `validate`, `convert` and `readSeries` share: reading an input whole, and validating it.
import { COMMIT_STEPS } from '../gateway/open.js';
import { validateFile } from '../gateway/transmissions/validate-file.js';
import { GatewayError } from '../model/errors.js';
import { enforceSizeLimit } from '../model/limits.js';
import type { DataMessage } from '../model/queries/message.js';
import type { Artefact } from '../model/structures/artefact.js';
import {
  CALLBACK,
  INPUT_KINDS,
  INPUT_OPTIONS,
  isInput,
  LIMITS,
  TEXT,
  withDefaultLimits,
  type OptionRules,
} from './check-arguments.js';
import { locateParseError, pathOf, withOpenInput, type OpenOptions } from './open-input.js';
import type { DataOptions, Input, ValidateOptions } from './options.js';
import type { ValidationReport } from './results.js';

/** The rules for the options of `validate`. */
export const VALIDATE_OPTIONS: OptionRules<ValidateOptions> = {
  ...INPUT_OPTIONS,
  structure: { expected: `a path, ${INPUT_KINDS}`, accepts: (value) => typeof value === 'string' || isInput(value) },
  families: TEXT,
  limits: LIMITS,
};

/** The rules for the options that `convert` and `readSeries` share. */
export const DATA_OPTIONS: OptionRules<DataOptions> = { ...VALIDATE_OPTIONS, onReport: CALLBACK, onWarning: CALLBACK };

/** Reads and validates an input. If the report has no errors, `message` gives the data. No file is left open. */
export async function readInput(
  input: Input,
  { flow, decimal, ignoreColumns, structure, families, signal, onProgress, ...options }: ValidateOptions,
): Promise<{ report: ValidationReport; message: () => DataMessage }> {
  const limits = withDefaultLimits(options.limits);
  const structures = structure === undefined ? [] : await readArtefacts(structure, { limits, signal });
  const validation = {
    flow,
    decimal,
    ignoreColumns,
    families,
    structures,
    limits,
    signal,
    steps: COMMIT_STEPS,
    now: new Date(),
  };
  const { report, message } = await withOpenInput(input, { limits, signal, onProgress }, (file) =>
    validateFile(file, validation),
  );
  // Passing through JSON drops the members that are undefined, so the report equals what `validate --json` prints.
  return { report: JSON.parse(JSON.stringify(report)) as ValidationReport, message };
}

/** Reads the data of an input. If the file is invalid, it throws a GatewayError that has the findings. */
export async function readValidData(input: Input, options: DataOptions): Promise<DataMessage> {
  const { report, message } = await readInput(input, options);
  options.onReport?.(report);
  if (report.status === 'accepted') return message();
  const { findings } = report;
  const { rule, line, message: text } = findings[0]!;
  const firstError = `${rule}${line === undefined ? '' : ` on line ${line}`}: ${text}`;
  throw new GatewayError('invalid', `${pathOf(input) ?? 'The file'} is not valid. Its first error is ${firstError}`, {
    findings,
  });
}

/** Warns that a result does not carry the embargo of its file, unless that embargo has ended. */
export function warnOfLostEmbargo({ embargo, prepared }: DataMessage, { onWarning }: DataOptions): void {
  if (!embargo || embargo <= prepared) return;
  const time = embargo.toISOString();
  onWarning?.(`The file is under an embargo until ${time}, which the result cannot say. Send it with that embargo.`);
}

async function readArtefacts(structure: Input | string, options: OpenOptions): Promise<readonly Artefact[]> {
  // Few calls name a structure message, so the others do not wait for its XML parser to load.
  const { readStructures } = await import('../formats/sdmx-ml-structure/reader.js');
  const input = typeof structure === 'string' ? { path: structure } : structure;
  const { limits } = options;
  try {
    const { artefacts } = await withOpenInput(input, options, (file) =>
      readStructures(enforceSizeLimit(file(), limits, 'structure-bytes'), limits),
    );
    return artefacts;
  } catch (error) {
    throw locateParseError(error, pathOf(input) ?? 'structure');
  }
}
