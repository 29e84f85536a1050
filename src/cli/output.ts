// Writes results to standard output, and everything else to standard error.
import type { Verification } from '../gateway/admin/verify.js';
import { GatewayError } from '../model/errors.js';
import { toPrintable } from '../model/text.js';

/** Prints a line of results to standard output. Control characters are spelled out, as a file may have sent them. */
export function print(line: string): void {
  process.stdout.write(`${toPrintable(line)}\n`);
}

/** Prints a line that is not a result, such as a warning, to standard error. */
export function printNotice(line: string): void {
  process.stderr.write(`${toPrintable(line)}\n`);
}

/** Prints rows in aligned columns. */
export function printTable(rows: readonly (readonly string[])[]): void {
  const widths = rows[0]!.map((_, column) => rows.reduce((widest, row) => Math.max(widest, row[column]!.length), 0));
  for (const row of rows) {
    const cells = row.map((text, column) => text.padEnd(widths[column]!));
    print(cells.join('  ').trimEnd());
  }
}

/**
 * Streams a file to standard output, and asks for the next chunk only when the last one is written. It stops if a write
 * fails, which main.ts reports.
 */
export async function printChunks(chunks: AsyncIterable<string | Uint8Array>): Promise<void> {
  for await (const chunk of chunks) {
    if (process.stdout.isTTY && typeof chunk !== 'string' && chunk.includes(0))
      throw new GatewayError(
        'invalid',
        'This is a binary file, which a terminal cannot show. Add > and the name of a file.',
      );
    const failure = await new Promise((resolve) => process.stdout.write(chunk, resolve));
    if (failure) return;
  }
}

/** Formats a number with its noun, as in "1 file" or "1,200 files". */
export function formatQuantity(count: number, singular: string, plural = `${singular}s`): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${count === 1 ? singular : plural}`;
}

/** Formats what a store holds, as in "2 series, 24 observations, 1 file". */
export function formatStoreContents({ series, observations, files }: Verification): string {
  return [
    formatQuantity(series, 'series', 'series'),
    formatQuantity(observations, 'observation'),
    formatQuantity(files, 'file'),
  ].join(', ');
}
