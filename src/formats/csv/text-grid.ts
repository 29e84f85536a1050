import Papa from 'papaparse';
import type { Limits } from '../../model/limits.js';
import { checkTitle, MAX_TITLE_ROWS, type Grid, type HeaderTest, type RecordHandler } from '../tables/grid.js';
import type { TextInput } from '../input/open.js';
import { LINE_END, RecordReader } from './records.js';

const DELIMITERS = [',', ';', '\t'];
const LINE = new RegExp(`([^\\r\\n]*)(?:${LINE_END.source}|$)`, 'g');

/** Finds the header in the first lines of CSV, and by it the delimiter, unless a `sep=` line names that. */
export function textGrid({ text, beginning }: TextInput, isHeader: HeaderTest, limits: Limits): Grid | undefined {
  const above: { text: string; line: number }[] = [];
  let [delimiters, line] = [DELIMITERS, 0];
  for (const { 1: own = '', index } of beginning.matchAll(LINE)) {
    line++;
    const named = above.length === 0 ? /^\s*"?sep=([^"])"?[\s,;]*$/i.exec(own)?.[1] : undefined;
    if (named) delimiters = [named];
    if (named ?? /^[\s,;"]*$/.test(own)) continue;
    // Headings may hold the other signs, so the one that makes the most cells is the delimiter.
    const [found] = delimiters
      .map((delimiter) => ({ delimiter, cells: cellsOf(own, delimiter) }))
      .filter(({ cells }) => isHeader(cells))
      .sort((a, b) => b.cells.length - a.cells.length);
    if (found) {
      const { delimiter, cells } = found;
      for (const title of above) checkTitle(cellsOf(title.text, delimiter), cells, title.line);
      const read = async (onRecord: RecordHandler): Promise<number | undefined> => {
        const records = new RecordReader(limits, delimiter, line, onRecord);
        await records.readAll(from(text, index));
        return records.unendedLine;
      };
      return { delimiter, titleLine: above[0]?.line, holdsNumber: () => false, read };
    }
    if (above.push({ text: own, line }) > MAX_TITLE_ROWS) break;
  }
  return undefined;
}

function cellsOf(line: string, delimiter: string): string[] {
  // SDMX-CSV names its second delimiter in brackets, in the first heading.
  return Papa.parse<string[]>(line.replace(/^("?\w+)\[.\]/, '$1'), { delimiter, newline: '\n' }).data[0] ?? [];
}

async function* from(text: AsyncIterable<string>, start: number): AsyncGenerator<string> {
  for await (const piece of text) {
    if (start < piece.length) yield start > 0 ? piece.slice(start) : piece;
    start -= piece.length;
  }
}
