import type { Findings } from '../../model/transmissions/findings.js';
import { groupBy } from '../../model/group-by.js';
import type { Component } from '../../model/structures/structure.js';
import { quote } from '../../model/text.js';

/** Reads the codes of a table, which a person may have typed in another case, or a spreadsheet stripped of their zeros. */
export class Codes {
  /** For each list, the codes by what may be left of them. */
  private readonly indexes = new Map<object, Map<string, string[]>>();
  /** Whether any has needed it. Most files have none. */
  hasRepaired = false;

  constructor(private readonly findings: Findings) {}

  /** The one code that fits. If none does, or several do, the text is left as it is, to be reported as not known. */
  read({ id, codes }: Component, raw: string, line: number): string {
    const text = raw.trim();
    if (!codes || codes.has(text)) return text;
    if (!this.indexes.has(codes)) this.indexes.set(codes, groupBy(codes.keys(), remainsOf));
    const [code, another] =
      this.indexes
        .get(codes)!
        .get(remainsOf(text))
        ?.filter((one) => one.length >= text.length) ?? [];
    if (code === undefined || another !== undefined) return text;
    this.hasRepaired = true;
    if (code.length === text.length)
      this.findings.repair('case', line, `Codes are read in any case, so ${id} ${quote(text)} is ${code}.`);
    else
      this.findings.repair(
        `zeros ${id} ${code}`,
        line,
        `${id} ${quote(text)} is read as ${code}, the only code that it can be without its leading zeros.`,
      );
    return code;
  }
}

function remainsOf(code: string): string {
  return code.toUpperCase().replace(/^0+(?=\d+$)/, '');
}
