import type { Findings } from '../../model/findings.js';

/** Semicolons come from places where a point groups thousands. There `1.234` is only read if other values settle it. */
export class DecimalMark {
  private doubtful: { text: string; line: number } | undefined;
  private isPoint = false;

  see(text: string, line: number): void {
    if (this.isPoint || !text.includes('.')) return;
    if (/^\s*[+-]?[1-9]\d{0,2}\.\d{3}\s*$/.test(text)) this.doubtful ??= { text: text.trim(), line };
    else this.isPoint = true;
  }

  check(findings: Findings): void {
    if (this.isPoint || !this.doubtful) return;
    const { text, line } = this.doubtful;
    const advice = `Write ${text.replace('.', '')} or ${text}0, or separate the columns with commas.`;
    findings.error(
      'bad-value',
      { line },
      `In a file with semicolons, the point in ${text} may group thousands. ${advice}`,
    );
  }
}
