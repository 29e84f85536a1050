import { ParseError } from '../model/errors.js';
import type { Limits } from '../model/limits.js';
import { OBS_VALUE, TIME_PERIOD } from '../model/structures/structure.js';
import { quote } from '../model/text.js';
import type { DataSink } from '../model/transmissions/sink.js';
import { DATA_FORMATS } from './data-formats.js';
import type { MessageSyntax } from './format.js';
import { openInput } from './input/open.js';
import { readDataTables } from './read-tables.js';
import type { Repairs } from './repairs/repairs.js';
import { sdmxMl2 } from './sdmx-ml-2.0/reader.js';
import { rootOf } from './xml/parse.js';

/** The formats that are recognised by the beginning of a file. SDMX-ML 2.0 is read, but never written. */
const SYNTAXES: readonly Partial<MessageSyntax>[] = [...DATA_FORMATS, sdmxMl2];

/**
 * Reads a data file into a sink, and detects the format from the file's content. A file that cannot be parsed does not
 * throw: it gives the finding `unreadable`.
 */
export async function readData(
  file: AsyncIterable<Buffer>,
  sink: DataSink,
  repairs: Repairs,
  limits: Limits,
  ignoreColumns?: readonly string[],
): Promise<void> {
  try {
    const input = await openInput(file, limits, 'transmission-bytes', sink.findings);
    if ('workbook' in input) {
      if (await readDataTables(input, sink, repairs, limits, ignoreColumns)) return;
      throw new ParseError(`No sheet of the workbook has a header with ${TIME_PERIOD} and ${OBS_VALUE}.`);
    }
    const { text, beginning } = input;
    // A blank file is not unreadable. It gives no rows, and the sink reports it as empty.
    if (beginning.trim() === '') {
      for await (const chunk of text) if (chunk.trim() !== '') throw new ParseError(explainUnknownFormat(chunk));
      return;
    }
    const syntax = SYNTAXES.find(({ recognises }) => recognises?.(beginning));
    if (syntax) await syntax.read!(text, sink, limits);
    else if (rootOf(beginning) !== undefined || !(await readDataTables(input, sink, repairs, limits, ignoreColumns)))
      throw new ParseError(explainUnknownFormat(beginning), 1);
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    sink.findings.error('unreadable', { line: error.line }, error.message);
  }
}

/** Returns the error message for a file in no known format. Where it can, it says what the file is instead. */
function explainUnknownFormat(beginning: string): string {
  const root = rootOf(beginning);
  if (/^\s*<(!DOCTYPE )?html/i.test(beginning))
    return 'The file is a web page, not data. Was it saved from an error or a sign-in?';
  if (/<!DOCTYPE/i.test(beginning)) return 'The file has a DOCTYPE, which is never read. Send SDMX-ML without one.';
  if (root === 'Structure')
    return (
      'The file is a structure message, not data. A compiler loads it into a store with "structures load". ' +
      'To validate or convert data without a store, give it with the "structure" option.'
    );
  if (root) return `The file is XML with the root ${quote(root)}, which is no SDMX-ML data message.`;
  const wanted = `SDMX-ML, SDMX-JSON, GESMES/TS, or a table whose header has ${TIME_PERIOD} and ${OBS_VALUE}`;
  return `The format is not known: the file begins with ${quote(beginning.trimStart().slice(0, 40))}. Send ${wanted}.`;
}
