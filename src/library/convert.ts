import { findDataFormat, FORMAT_NAMES } from '../formats/data-formats.js';
import { checkAborted } from './abort.js';
import { checkInput, checkOptions, TEXT, type OptionRules } from './check-arguments.js';
import type { DataOptions, Input } from './options.js';
import { DATA_OPTIONS, readValidData, warnOfLostEmbargo } from './read-input.js';

/** The options of `convert`. */
export interface ConvertOptions extends DataOptions {
  /** The name of the format to write, such as `sdmx-csv-2.0`, `structurespecificdata` or `xlsx`. */
  readonly to: string;
}

const CONVERT_OPTIONS: OptionRules<ConvertOptions> = {
  to: { ...TEXT, expected: `the name of a format (${FORMAT_NAMES.join(', ')})`, isRequired: true },
  ...DATA_OPTIONS,
};

/**
 * Yields a data file in another format, chunk by chunk. If the file is invalid, or if the format cannot express its
 * data, a GatewayError is thrown before the first chunk. For an invalid file the error has `findings`.
 */
export async function* convert(input: Input, options: ConvertOptions): AsyncIterableIterator<Uint8Array> {
  checkInput('convert', input);
  checkOptions('convert', options, CONVERT_OPTIONS);
  const { signal, onWarning } = options;
  const format = findDataFormat(options.to);
  const message = await readValidData(input, options);
  if (message.test && !format.marksTests)
    onWarning?.('The file is marked as a test, which this format cannot say: the result would be stored.');
  if (!format.marksEmbargoes) warnOfLostEmbargo(message, options);

  // A writer finds only on its way that the format cannot express something. So the message is first written to
  // nowhere, and the caller never gets a beginning that could pass for the whole file.
  for await (const chunk of format.write(message)) {
    void chunk;
    await checkAborted(signal);
  }
  for await (const chunk of format.write(message)) {
    await checkAborted(signal);
    yield typeof chunk === 'string' ? Buffer.from(chunk) : chunk;
  }
}
