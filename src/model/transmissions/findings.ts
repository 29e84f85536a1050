/*
 * Collects the errors and warnings for a receipt. A receipt lists at most 1,000 findings and only counts the rest, so
 * that a very faulty file needs little memory.
 *
 * When there are too many, errors are chosen before warnings, and the first report of a fault before its repeats.
 * Within each of those classes the rules take turns. For example, a file with 50,000 `bad-value` errors and one
 * `bad-period` error gets a receipt with 999 of the former and the one of the latter.
 */

import type { Severity } from '../families/check.js';
import { quote } from '../text.js';

/** An error or a warning in a receipt. */
export interface Finding {
  readonly severity: Severity;
  /** The id of the rule that is broken, such as `unknown-code`. */
  readonly rule: string;
  /** The line in the sender's own file. In a workbook this is the row, and in GESMES/TS it is the segment. */
  readonly line?: number;
  readonly sheet?: string;
  readonly period?: string;
  readonly key?: string;
  readonly message: string;
}

/** The line, series and period that a finding is about. */
export interface FindingLocation {
  readonly line?: number;
  readonly key?: { readonly text: string };
  readonly period?: { readonly text: string };
  /** Whether the same fault has been reported for an earlier line. */
  readonly repeated?: boolean;
}

/**
 * The text of a finding, or a function that builds the text. Pass a function if building is costly: most findings of a
 * very faulty file are only counted, and their text is never needed.
 */
export type FindingMessage = string | (() => string);

/** Returns the text of a finding's message, and builds it if necessary. */
export function resolveMessage(message: FindingMessage): string {
  return typeof message === 'string' ? message : message();
}

const MAX_LISTED = 1000;

/**
 * Packs a workbook's sheet and row into one line number: the index of the sheet times this constant, plus the row. The
 * constant is larger than the number of rows that a sheet can have.
 */
export const SHEET_STRIDE = 2 ** 21;

/** The findings of one transmission, collected in bounded memory. */
export class Findings {
  /** Four maps from a rule to its findings: for errors, repeated errors, warnings and repeated warnings. */
  private readonly listsByPriority = Array.from({ length: 4 }, () => new Map<string, Finding[]>());
  private readonly countsByRule = new Map<string, number>();
  private readonly reportedRepairs = new Set<string>();
  private hasSeenError = false;
  /** What the line numbers of this file count: lines, segments, or the rows of the workbook sheets with these names. */
  lines: readonly string[] | 'line' | 'segment' = 'line';

  get hasErrors(): boolean {
    return this.hasSeenError;
  }

  error(rule: string, place: FindingLocation, message: FindingMessage): void {
    this.add('error', rule, place, message);
  }

  warning(rule: string, place: FindingLocation, message: FindingMessage): void {
    this.add('warning', rule, place, message);
  }

  /** Warns that a reader had to interpret the file, as with a code in the wrong case. Each kind is reported once. */
  reportRepair(kind: string, line: number | undefined, message: FindingMessage): void {
    if (this.reportedRepairs.has(kind)) return;
    this.reportedRepairs.add(kind);
    this.warning('repaired', { line }, message);
  }

  add(
    severity: Severity,
    rule: string,
    { line, key, period, repeated }: FindingLocation,
    message: FindingMessage,
  ): void {
    this.countAndGetList(severity, rule, repeated)?.push({
      severity,
      rule,
      ...this.locate(line),
      period: period?.text,
      key: key?.text,
      message: resolveMessage(message),
    });
  }

  /** Adds a finding from an earlier receipt, unchanged. */
  restore(finding: Finding): void {
    this.countAndGetList(finding.severity, finding.rule)?.push(finding);
  }

  /** Returns the words with which a message refers to a line, such as "line 14" or "segment 9". */
  citeLine(lineNumber: number): string {
    const { line, sheet } = this.locate(lineNumber);
    return typeof this.lines === 'string' ? `${this.lines} ${line}` : `row ${line} of the sheet ${quote(sheet!)}`;
  }

  /** Whether a rule has any finding, listed or not. */
  has(rule: string): boolean {
    return this.countsByRule.has(rule);
  }

  /** Removes the findings of a rule. Use it only for warnings, because it does not reset `hasErrors`. */
  removeWarnings(rule: string): void {
    this.countsByRule.delete(rule);
    for (const listsByRule of this.listsByPriority) listsByRule.delete(rule);
  }

  /**
   * Returns up to 1,000 findings for the receipt, errors first and then by sheet and line. If findings were left out,
   * `unlistedFindings` gives their number for each rule.
   */
  list(): { findings: Finding[]; unlistedFindings?: Record<string, number> } {
    const findings = this.listsByPriority
      .flatMap((listsByRule) => interleave([...listsByRule.values()]))
      .slice(0, MAX_LISTED);
    findings.sort(
      (a, b) =>
        Number(a.severity !== 'error') - Number(b.severity !== 'error') ||
        this.lines.indexOf(a.sheet ?? '') - this.lines.indexOf(b.sheet ?? '') ||
        (a.line ?? 0) - (b.line ?? 0),
    );
    const unlisted = [...this.countsByRule]
      .map(([rule, total]) => [rule, total - findings.filter((finding) => finding.rule === rule).length] as const)
      .filter(([, count]) => count > 0);
    return unlisted.length > 0 ? { findings, unlistedFindings: Object.fromEntries(unlisted) } : { findings };
  }

  /** Counts a finding, and returns the list that it belongs in. Returns undefined if that list is full. */
  private countAndGetList(severity: Severity, rule: string, repeated = false): Finding[] | undefined {
    this.hasSeenError ||= severity === 'error';
    this.countsByRule.set(rule, (this.countsByRule.get(rule) ?? 0) + 1);
    const priority = (severity === 'error' ? 0 : 2) + (repeated ? 1 : 0);
    const listsByRule = this.listsByPriority[priority]!;
    if (!listsByRule.has(rule)) listsByRule.set(rule, []);
    const list = listsByRule.get(rule)!;
    return list.length < MAX_LISTED ? list : undefined;
  }

  /** Splits a workbook's line number into sheet and row. The line number of any other file stays as it is. */
  private locate(line: number | undefined): Pick<Finding, 'line' | 'sheet'> {
    if (line === undefined || typeof this.lines === 'string') return { line };
    return { line: line % SHEET_STRIDE, sheet: this.lines[Math.floor(line / SHEET_STRIDE)] };
  }
}

/** Takes the first finding of each list, then the second finding of each list, and so on. */
function interleave(lists: readonly Finding[][]): Finding[] {
  const longest = Math.max(0, ...lists.map((list) => list.length));
  return Array.from({ length: longest }, (_, index) => lists.flatMap((list) => list[index] ?? [])).flat();
}
