/*
 * Prints receipts and validation reports: a line for each finding, and then a summary. For example:
 *
 *     loans.csv:14 error unknown-code: BS_ITEM "A200" is not in CL_BS_ITEM.
 *     loans.csv: not valid: BSI, 3 series, 36 observations
 */
import type { Receipt, ValidationReport } from '../library/results.js';
import type { ReportedFinding } from '../model/errors.js';
import { REVISION_CLASSES } from '../model/transmissions/receipt.js';
import { displayNameOf } from './input.js';
import { formatQuantity, print } from './output.js';

/** What the gateway says about a file, with a store or without. */
type Result = Receipt | ValidationReport;

/** Sets the exit status to 1 if the file is rejected. A held transmission counts as a success. */
export function failIfRejected({ status }: Result): void {
  if (status === 'rejected') process.exitCode = 1;
}

/** Prints a receipt. The `source` begins each line: it is the FILE argument, or else the sender or the flow. */
export function printReceipt(source: string, receipt: Receipt, asJson: boolean | undefined): void {
  if (asJson) return print(JSON.stringify(receipt));
  const { id, status, counts, decision } = receipt;
  const outcome = id === undefined ? `dry run, would be ${status}` : `transmission ${id} ${status}`;
  const classes = REVISION_CLASSES.filter((change) => counts[change] > 0).map((change) =>
    formatQuantity(counts[change], change, change),
  );
  const breakdown = classes.length > 0 ? ` (${classes.join(', ')})` : '';
  printWithFindings(source, receipt, `${outcome}: ${formatContents(receipt)}${breakdown}`);

  if (decision) {
    print(`${decision.outcome} by ${decision.by} at ${decision.at}${decision.reason ? `: ${decision.reason}` : ''}`);
  } else if (receipt.heldFor) {
    print(`It waits for ${describeHold(receipt)}.`);
  }
}

/** Describes what a held transmission waits for. The text completes the sentence "It waits for …". */
export function describeHold({ heldFor = [] }: Receipt): string {
  const time = heldFor.findLast(({ until }) => until === 'embargo')?.time;
  if (heldFor.some(({ until }) => until === 'approval')) {
    const cause = heldFor.some(({ senderRevoked }) => senderRevoked) ? ", as its sender's account is revoked" : '';
    return `a compiler to approve it${cause}${time ? `, which also lifts its embargo until ${time}` : ''}`;
  }
  const periods = heldFor.flatMap(({ period }) => period ?? []).join(' and ');
  const ends = [
    periods && `the end of the production cycle of ${periods}`,
    time && `the end of its embargo at ${time}`,
  ];
  return `${ends.filter(Boolean).join(' and ')}, or for a compiler`;
}

/** Prints the result of `validate`. */
export function printValidationReport(source: string, report: ValidationReport, asJson: boolean | undefined): void {
  if (asJson) return print(JSON.stringify(report));
  const outcome = report.status === 'rejected' ? 'not valid' : 'valid';
  printWithFindings(source, report, `${outcome}: ${formatContents(report)}`);
}

/** Formats a line for each finding, and one for each rule that has more findings than are listed. */
export function formatFindings(source: string, { findings, unlistedFindings = {} }: Result): string[] {
  const name = displayNameOf(source);
  return [
    ...findings.map((finding) => formatFinding(name, finding)),
    ...Object.entries(unlistedFindings).map(([rule, count]) => `${name}: and ${count} more of ${rule}`),
  ];
}

/** The line begins with `FILE:LINE`, because editors and terminals can jump to such a place. */
function formatFinding(name: string, { line, sheet, severity, rule, message, key, period }: ReportedFinding): string {
  const place = `${name}${sheet === undefined ? '' : `[${sheet}]`}${line === undefined ? '' : `:${line}`}`;
  const keyAndPeriod = [key, period].filter(Boolean).join(' ');
  return `${place} ${severity} ${rule}: ${message}${keyAndPeriod ? ` [${keyAndPeriod}]` : ''}`;
}

function printWithFindings(source: string, result: Result, summary: string): void {
  for (const line of formatFindings(source, result)) print(line);
  print(`${displayNameOf(source)}: ${summary}`);
}

function formatContents({ flows, counts }: Result): string {
  return [
    ...flows,
    formatQuantity(counts.series, 'series', 'series'),
    formatQuantity(counts.observations, 'observation'),
  ].join(', ');
}
