import type { Verification } from '../gateway/admin/verify.js';
import type { ValidationReport } from '../gateway/transmissions/validate-file.js';
import { GatewayError } from '../model/errors.js';
import type { Finding } from '../model/transmissions/findings.js';
import { CHANGES, type Receipt } from '../model/transmissions/receipt.js';
import { printable } from '../model/text.js';
import { labelOf } from './input.js';

/** Prints a line of results. */
export function print(line: string): void {
  process.stdout.write(`${printable(line)}\n`);
}

/** Prints a line that is no result. */
export function remark(line: string): void {
  process.stderr.write(`${printable(line)}\n`);
}

/** Prints rows in aligned columns. */
export function printTable(rows: readonly (readonly string[])[]): void {
  const widths = rows[0]!.map((_, at) => rows.reduce((most, row) => Math.max(most, row[at]!.length), 0));
  for (const row of rows)
    print(
      row
        .map((text, at) => text.padEnd(widths[at]!))
        .join('  ')
        .trimEnd(),
    );
}

/** Streams a message to standard output, no faster than it is taken. */
export async function printAll(pieces: AsyncIterable<string | Uint8Array>): Promise<void> {
  for await (const piece of pieces) {
    if (process.stdout.isTTY && typeof piece !== 'string' && piece.includes(0))
      throw new GatewayError(
        'invalid',
        'This is a binary file, which a terminal cannot show. Add > and the name of a file.',
      );
    const failure = await new Promise((resolve) => process.stdout.write(piece, resolve));
    if (failure) return;
  }
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${count === 1 ? one : many}`;
}

export function summaryOfStore({ series, observations, files }: Verification): string {
  return [counted(series, 'series', 'series'), counted(observations, 'observation'), counted(files, 'file')].join(', ');
}

export function failIfRejected({ status }: ValidationReport): void {
  if (status === 'rejected') process.exitCode = 1;
}

export function printReceipt(file: string, receipt: Receipt, asJson: boolean | undefined): void {
  const { id, status, counts, heldFor = [], decision } = receipt;
  const outcome = id === undefined ? `dry run, would be ${status}` : `transmission ${id} ${status}`;
  const classes = CHANGES.filter((change) => counts[change] > 0).map((change) =>
    counted(counts[change], change, change),
  );
  printOutcome(
    file,
    receipt,
    asJson,
    `${outcome}: ${summaryOf(receipt)}${classes.length > 0 ? ` (${classes.join(', ')})` : ''}`,
  );
  if (asJson) return;
  if (decision)
    print(`${decision.outcome} by ${decision.by} at ${decision.at}${decision.reason ? `: ${decision.reason}` : ''}`);
  else if (heldFor.some(({ until }) => until === 'approval')) print('It waits for a compiler to approve it.');
  else if (heldFor.length > 0)
    print(
      `It waits for the end of the production cycle of ${heldFor.map(({ period }) => period).join(' and ')}, or for a compiler.`,
    );
}

export function printVerdict(file: string, verdict: ValidationReport, asJson: boolean | undefined): void {
  printOutcome(
    file,
    verdict,
    asJson,
    `${verdict.status === 'rejected' ? 'not valid' : 'valid'}: ${summaryOf(verdict)}`,
  );
}

/** A line for each finding, in the form that editors jump to. */
export function findingLines(file: string, { findings, unlistedFindings = {} }: ValidationReport): string[] {
  const line = ({ line, sheet, severity, rule, message, key, period }: Finding): string => {
    const place = [key, period].filter(Boolean).join(' ');
    return `${labelOf(file)}${sheet === undefined ? '' : `[${sheet}]`}${line === undefined ? '' : `:${line}`} ${severity} ${rule}: ${message}${place ? ` [${place}]` : ''}`;
  };
  return [
    ...findings.map(line),
    ...Object.entries(unlistedFindings).map(([rule, count]) => `${labelOf(file)}: and ${count} more of ${rule}`),
  ];
}

function printOutcome(file: string, verdict: ValidationReport, asJson: boolean | undefined, summary: string): void {
  if (asJson) print(JSON.stringify(verdict));
  else for (const line of [...findingLines(file, verdict), `${labelOf(file)}: ${summary}`]) print(line);
}

function summaryOf({ flows, counts }: ValidationReport): string {
  return [...flows, counted(counts.series, 'series', 'series'), counted(counts.observations, 'observation')].join(', ');
}
