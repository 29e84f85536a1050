import { checkInput, checkOptions } from './check-arguments.js';
import type { Input, ValidateOptions } from './options.js';
import { readInput, VALIDATE_OPTIONS } from './read-input.js';
import type { ValidationReport } from './results.js';

/**
 * Checks a file against the structure rules and the quality checks, without a store, and returns the report that
 * `sdmx-gateway validate --json` prints. An invalid file does not throw: its report has the status `rejected`.
 */
export async function validate(input: Input, options: ValidateOptions = {}): Promise<ValidationReport> {
  checkInput('validate', input);
  checkOptions('validate', options, VALIDATE_OPTIONS);
  const { report } = await readInput(input, options);
  return report;
}
