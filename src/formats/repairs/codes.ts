/*
 * Repairs the codes in a table. A person may have typed a code in another case, and a spreadsheet may have dropped its
 * leading zeros. So `de` is read as `DE`, and `0` as `0000`, provided that only one code of the codelist fits.
 */

import { groupBy } from '../../model/group-by.js';
import type { Component } from '../../model/structures/structure.js';
import { quote } from '../../model/text.js';
import type { Findings } from '../../model/transmissions/findings.js';

/** Reads the codes in the tables of one file, and reports each kind of repair once. */
export class CodeReader {
  /** For each codelist, its codes grouped by their normalised form. */
  private readonly indexes = new Map<object, Map<string, string[]>>();
  /** Whether any code has needed a repair so far. In most files none does. */
  hasRepaired = false;

  constructor(private readonly findings: Findings) {}

  /**
   * Returns the code that a cell means. If no code fits, or several do, the text is returned for the sink to reject.
   */
  read({ id, codes }: Component, raw: string, line: number): string {
    const text = raw.trim();
    if (!codes || codes.has(text)) return text;
    if (!this.indexes.has(codes)) this.indexes.set(codes, groupBy(codes.keys(), normalise));
    const [code, another] =
      this.indexes
        .get(codes)!
        .get(normalise(text))
        ?.filter((candidate) => candidate.length >= text.length) ?? [];
    if (code === undefined || another !== undefined) return text;
    this.hasRepaired = true;
    if (code.length === text.length)
      this.findings.reportRepair('case', line, `Codes are read in any case, so ${id} ${quote(text)} is ${code}.`);
    else
      this.findings.reportRepair(
        `zeros ${id} ${code}`,
        line,
        `${id} ${quote(text)} is read as ${code}, the only code that it can be without its leading zeros.`,
      );
    return code;
  }
}

/** Returns a code in upper case and, if it is all digits, without leading zeros. */
function normalise(code: string): string {
  return code.toUpperCase().replace(/^0+(?=\d+$)/, '');
}
