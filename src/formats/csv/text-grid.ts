/*
 * Finds the table in a CSV file. Spreadsheets save CSV with commas, semicolons or tabs, and people put titles above the
 * header. Here the delimiter is the semicolon, the title is on line 2 and the table starts on line 3:
 *
 *   sep=;
 *   Prices, January
 *   FREQ;REF_AREA;PRODUCT;TIME_PERIOD;OBS_VALUE
 */

import Papa from 'papaparse';
import type { Limits } from '../../model/limits.js';
import type { TextInput } from '../input/open.js';
import { checkTitle, MAX_TITLE_ROWS, type Grid, type HeaderTest, type RecordHandler } from '../tables/grid.js';
import { LINE_END, RecordReader } from './records.js';

const DELIMITERS = [',', ';', '\t'];
const LINE = new RegExp(`([^\\r\\n]*)(?:${LINE_END.source}|$)`, 'g');

/**
 * Looks for the header in the first lines of CSV, and returns the table that starts there. The header also shows the
 * delimiter, unless a `sep=` line names it. Returns undefined if no line passes `isHeader`.
 */
export function findCsvGrid({ text, beginning }: TextInput, isHeader: HeaderTest, limits: Limits): Grid | undefined {
  const titles: { text: string; line: number }[] = [];
  let delimiters = DELIMITERS;
  let line = 0;
  for (const { 1: lineText = '', index } of beginning.matchAll(LINE)) {
    line++;
    const declared = titles.length === 0 ? /^\s*"?sep=([^"])"?[\s,;]*$/i.exec(lineText)?.[1] : undefined;
    if (declared) delimiters = [declared];
    if (declared ?? /^[\s,;"]*$/.test(lineText)) continue;
    // A heading may contain one of the other delimiters, so the delimiter that gives the most cells wins.
    const [found] = delimiters
      .map((delimiter) => ({ delimiter, cells: splitLine(lineText, delimiter) }))
      .filter(({ cells }) => isHeader(cells))
      .sort((a, b) => b.cells.length - a.cells.length);
    if (found) {
      const { delimiter, cells } = found;
      for (const title of titles) checkTitle(splitLine(title.text, delimiter), cells, title.line);
      const read = async (onRecord: RecordHandler): Promise<number | undefined> => {
        const records = new RecordReader(limits, delimiter, line, onRecord);
        await records.readAll(skipTo(text, index));
        return records.unendedLine;
      };
      return { delimiter, titleLine: titles[0]?.line, holdsNumber: () => false, read };
    }
    titles.push({ text: lineText, line });
    if (titles.length > MAX_TITLE_ROWS) break;
  }
  return undefined;
}

function splitLine(line: string, delimiter: string): string[] {
  // SDMX-CSV may name its delimiter for multiple values in the first heading, as in `STRUCTURE[;]`.
  return Papa.parse<string[]>(line.replace(/^("?\w+)\[.\]/, '$1'), { delimiter, newline: '\n' }).data[0] ?? [];
}

/** Yields the text without its first `start` characters. */
async function* skipTo(text: AsyncIterable<string>, start: number): AsyncGenerator<string> {
  for await (const chunk of text) {
    if (start < chunk.length) yield start > 0 ? chunk.slice(start) : chunk;
    start -= chunk.length;
  }
}
