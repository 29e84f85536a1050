export type Severity = 'error' | 'warning';

/** Something that a rule found in a transmission. */
export interface Finding {
  readonly severity: Severity;
  readonly rule: string;
  /** The line of the sender's own file. */
  readonly line?: number;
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

const MOST_LISTED = 1000;

/**
 * Collects a transmission's findings in bounded memory. Where there are too many to list, errors go before warnings,
 * first sightings before repeats, and rules share the room, so that one fault on many lines hides no other.
 */
export class Findings {
  /** For errors, repeated errors, warnings and repeated warnings: the findings of each rule. */
  private readonly ranks = Array.from({ length: 4 }, () => new Map<string, Finding[]>());
  private readonly totals = new Map<string, number>();
  private failed = false;

  get hasErrors(): boolean {
    return this.failed;
  }

  error(rule: string, place: Place, message: Message): void {
    this.add('error', rule, place, message);
  }

  warning(rule: string, place: Place, message: Message): void {
    this.add('warning', rule, place, message);
  }

  add(severity: Severity, rule: string, { line, key, period, repeated }: Place, message: Message): void {
    this.failed ||= severity === 'error';
    this.totals.set(rule, (this.totals.get(rule) ?? 0) + 1);
    const kept = this.listOf((severity === 'error' ? 0 : 2) + (repeated ? 1 : 0), rule);
    if (kept.length >= MOST_LISTED) return;
    kept.push({ severity, rule, line, period: period?.text, key: key?.text, message: textOf(message) });
  }

  /** Takes over a finding from an earlier receipt. */
  restore({ severity, rule, line, key, period, message }: Finding): void {
    this.add(
      severity,
      rule,
      { line, key: key ? { text: key } : undefined, period: period ? { text: period } : undefined },
      message,
    );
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
    const findings = this.ranks.flatMap((rules) => interleave([...rules.values()])).slice(0, MOST_LISTED);
    findings.sort(
      (a, b) => Number(a.severity !== 'error') - Number(b.severity !== 'error') || (a.line ?? 0) - (b.line ?? 0),
    );
    const unlisted = [...this.totals]
      .map(([rule, total]) => [rule, total - findings.filter((finding) => finding.rule === rule).length] as const)
      .filter(([, count]) => count > 0);
    return unlisted.length > 0 ? { findings, unlistedFindings: Object.fromEntries(unlisted) } : { findings };
  }

  private listOf(rank: number, rule: string): Finding[] {
    const rules = this.ranks[rank]!;
    if (!rules.has(rule)) rules.set(rule, []);
    return rules.get(rule)!;
  }
}

function interleave(lists: readonly Finding[][]): Finding[] {
  const longest = Math.max(0, ...lists.map((list) => list.length));
  return Array.from({ length: longest }, (_, index) => lists.flatMap((list) => list[index] ?? [])).flat();
}
