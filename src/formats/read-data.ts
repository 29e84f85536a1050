import { Unreadable } from '../model/errors.js';
import type { Limits } from '../model/limits.js';
import type { DataSink } from '../model/sink.js';
import { quote } from '../model/text.js';
import { DATA_FORMATS } from './data-formats.js';
import { decode } from './decode.js';
import { peek } from './peek.js';
import { rootOf } from './xml/parse.js';

const LOOK_AHEAD = 64 * 1024;

/** Reads a data file of any format, found from its content. What cannot be read becomes a finding. */
export async function readData(file: AsyncIterable<Buffer>, sink: DataSink, limits: Limits): Promise<void> {
  try {
    const [ahead, text] = await peek(decode(file), LOOK_AHEAD);
    const beginning = ahead.join('');
    if (beginning.trim() === '') {
      for await (const piece of text) if (piece.trim() !== '') throw new Unreadable(whatItIs(piece));
      return;
    }
    const format = DATA_FORMATS.find(({ recognises }) => recognises(beginning));
    if (!format) throw new Unreadable(whatItIs(beginning), 1);
    await format.read(text, sink, limits);
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    sink.findings.error('unreadable', { line: error.line }, error.message);
  }
}

function whatItIs(beginning: string): string {
  const root = rootOf(beginning);
  if (/<!DOCTYPE/i.test(beginning)) return 'The file has a DOCTYPE, which is never read. Send SDMX-ML without one.';
  if (root === 'Structure')
    return 'The file is a structure message, not data. A compiler loads it with "structures load".';
  if (root) return `The file is XML with the root ${quote(root)}, which is no SDMX-ML data message.`;
  const wanted = 'SDMX-ML, SDMX-JSON, or CSV whose first column is KEY, DATAFLOW or STRUCTURE';
  return `The format is not known: the file begins with ${quote(beginning.trimStart().slice(0, 40))}. Send ${wanted}.`;
}
