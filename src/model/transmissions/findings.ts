import type { Severity } from '../families/check.js';
import { quote } from '../text.js';

/** Something that a rule found in a transmission. */
export interface Finding {
  readonly severity: Severity;
  readonly rule: string;
  /** The line of the sender's own file: the row in a workbook, and the segment in GESMES/TS. */
  readonly line?: number;
  readonly sheet?: string;
  readonly period?: string;
  readonly key?: string;
  readonly message: string;
}

/** Where a finding lies. */
export interface Place {
  readonly line?: number;
  readonly key?: { readonly text: string };
  readonly period?: { readonly text: string };
  /** Whether the same fault has been reported for an earlier line. */
  readonly repeated?: boolean;
}

/** A function where the text is costly: most findings of a very faulty file are only counted. */
export type Message = string | (() => string);

export function textOf(message: Message): string {
  return typeof message === 'string' ? message : message();
}

const MAX_LISTED = 1000;

/** More than a sheet can have. The rows of a workbook are numbered on through its sheets, in steps of this. */
export const SHEET_STRIDE = 2 ** 21;

/**
 * Collects a transmission's findings in bounded memory. Where there are too many to list, errors go before warnings,
 * first sightings before repeats, and rules share the room, so that one fault on many lines hides no other.
 */
export class Findings {
  /** For errors, repeated errors, warnings and repeated warnings: the findings of each rule. */
  private readonly ranks = Array.from({ length: 4 }, () => new Map<string, Finding[]>());
  private readonly totals = new Map<string, number>();
  private readonly repairs = new Set<string>();
  private failed = false;
  /** What the lines of this file are: the names of a workbook's sheets, or a word for them. */
  lines: readonly string[] | 'line' | 'segment' = 'line';

  get hasErrors(): boolean {
    return this.failed;
  }

  error(rule: string, place: Place, message: Message): void {
    this.add('error', rule, place, message);
  }

  warning(rule: string, place: Place, message: Message): void {
    this.add('warning', rule, place, message);
  }

  /** Tells of a reading that took a judgement, once for each kind of them. */
  repair(kind: string, line: number | undefined, message: Message): void {
    if (this.repairs.size < this.repairs.add(kind).size) this.warning('repaired', { line }, message);
  }

  add(severity: Severity, rule: string, { line, key, period, repeated }: Place, message: Message): void {
    this.roomFor(severity, rule, repeated)?.push({
      severity,
      rule,
      ...this.locate(line),
      period: period?.text,
      key: key?.text,
      message: textOf(message),
    });
  }

  /** Takes over a finding from an earlier receipt. */
  restore(finding: Finding): void {
    this.roomFor(finding.severity, finding.rule)?.push(finding);
  }

  /** How a message speaks of another line. */
  cite(number: number): string {
    const { line, sheet } = this.locate(number);
    return typeof this.lines === 'string' ? `${this.lines} ${line}` : `row ${line} of the sheet ${quote(sheet!)}`;
  }

  has(rule: string): boolean {
    return this.totals.has(rule);
  }

  /** Drops the warnings of a rule. */
  forget(rule: string): void {
    this.totals.delete(rule);
    for (const rules of this.ranks) rules.delete(rule);
  }

  /** Up to 1,000 findings, errors first and then by line; and how many more each rule had, if any had more. */
  list(): { findings: Finding[]; unlistedFindings?: Record<string, number> } {
    const findings = this.ranks.flatMap((rules) => interleave([...rules.values()])).slice(0, MAX_LISTED);
    findings.sort(
      (a, b) =>
        Number(a.severity !== 'error') - Number(b.severity !== 'error') ||
        this.lines.indexOf(a.sheet ?? '') - this.lines.indexOf(b.sheet ?? '') ||
        (a.line ?? 0) - (b.line ?? 0),
    );
    const unlisted = [...this.totals]
      .map(([rule, total]) => [rule, total - findings.filter((finding) => finding.rule === rule).length] as const)
      .filter(([, count]) => count > 0);
    return unlisted.length > 0 ? { findings, unlistedFindings: Object.fromEntries(unlisted) } : { findings };
  }

  /** Counts a finding, and gives the list to put it in if that is not full. */
  private roomFor(severity: Severity, rule: string, repeated = false): Finding[] | undefined {
    this.failed ||= severity === 'error';
    this.totals.set(rule, (this.totals.get(rule) ?? 0) + 1);
    const rules = this.ranks[(severity === 'error' ? 0 : 2) + (repeated ? 1 : 0)]!;
    const list = rules.get(rule) ?? rules.set(rule, []).get(rule)!;
    return list.length < MAX_LISTED ? list : undefined;
  }

  private locate(line: number | undefined): Pick<Finding, 'line' | 'sheet'> {
    if (line === undefined || typeof this.lines === 'string') return { line };
    return { line: line % SHEET_STRIDE, sheet: this.lines[Math.floor(line / SHEET_STRIDE)] };
  }
}

function interleave(lists: readonly Finding[][]): Finding[] {
  const longest = Math.max(0, ...lists.map((list) => list.length));
  return Array.from({ length: longest }, (_, index) => lists.flatMap((list) => list[index] ?? [])).flat();
}
