/*
 * Reads the quality checks of a family file, and parses their equations. Every term is moved to the left side and gets
 * a sign. For example, `A = F + I` over MATURITY_ORIG becomes the relation `=` with the terms +A, -F and -I.
 * An equation over several dimensions joins a term's codes with dots, as in `M30.X = M20.X + LT3.L`.
 */
import type { Checks, Equation, Term } from '../../model/families/check.js';
import type { Selector } from '../../model/families/selector.js';
import type { CodeChecker } from './codes.js';
import type { FamilyFile } from './schema.js';
import type { Path } from './source.js';

const NOTATION_HINT = 'write it like "A = F + I + J", "A >= F" or "N10 = 0 => T11 = 0", with spaces round the signs';

/** One side of an equation: terms that are joined by ` + ` or ` - `. */
const SUM = /^[^ +]+( [+-] [^ +]+)*$/;

/** Reads the `checks` of a family file, and throws if one names an unknown dimension or code, or is malformed. */
export function readChecks(checker: CodeChecker): Checks {
  const { linear, outliers, stocks, ranges } = checker.source.content.checks;
  const readSelectors = <Row extends { when?: Record<string, string[]> }>(
    listName: string,
    rows: readonly Row[],
  ): (Omit<Row, 'when'> & { when: Selector })[] =>
    rows.map((row, index) => ({ ...row, when: checker.readSelector(['checks', listName, index, 'when'], row.when) }));
  const unboundedIndex = ranges.findIndex(({ above, min, max }) => (above ?? min ?? max) === undefined);
  if (unboundedIndex >= 0) throw checker.source.errorAt(['checks', 'ranges', unboundedIndex], 'give above, min or max');
  return {
    equations: linear.flatMap((row, index) => readEquations(checker, ['checks', 'linear', index], row)),
    outliers: readSelectors('outliers', outliers),
    stocks: readSelectors('stocks', stocks),
    ranges: readSelectors('ranges', ranges),
  };
}

/** Reads one row of `linear`. Its equations share the row's dimensions, selector and severity. */
function readEquations(checker: CodeChecker, path: Path, row: FamilyFile['checks']['linear'][number]): Equation[] {
  const { source } = checker;
  const over = row.over.map((id, index) => {
    if (id === 'FREQ' || row.when?.[id] || row.over.indexOf(id) < index)
      throw source.errorAt(
        [...path, 'over'],
        `${id} cannot be here: an equation is over distinct dimensions other than FREQ and those in "when"`,
      );
    return checker.findDimension([...path, 'over'], id);
  });
  const when = checker.readSelector([...path, 'when'], row.when);
  return row.equations.map((written, index) => {
    const equationPath = [...path, 'equations', index];
    const text = written.trim().replace(/\s+/g, ' ');
    const parsed = parseEquation(text);
    if (!parsed) throw source.errorAt(equationPath, NOTATION_HINT);
    for (const term of parsed.terms) {
      if (term.codes.length !== over.length)
        throw source.errorAt(
          equationPath,
          `${term.codes.join('.')} must be a code for each of ${row.over.join(', ')}, joined by dots`,
        );
      term.codes.forEach((code, part) => checker.checkCode(equationPath, over[part]!, code));
    }
    if (new Set(parsed.terms.map((term) => term.codes.join())).size < parsed.terms.length)
      throw source.errorAt(equationPath, 'a term is there twice');
    return { ...parsed, over, when, severity: row.severity, text: `${row.over.join('.')} ${text}` };
  });
}

/** Parses `X = 0 => Y = 0`, or two sums with `=`, `<=` or `>=` between them. Returns undefined for any other text. */
function parseEquation(text: string): Pick<Equation, 'relation' | 'terms'> | undefined {
  const [, condition, consequence] = /^(\S+) = 0 => (\S+) = 0$/.exec(text) ?? [];
  if (condition) return { relation: '=>', terms: [...parseSum(condition, 1), ...parseSum(consequence!, -1)] };
  const [left, relation, right, secondRelation] = text.split(/ (<=|>=|=) /);
  if (right === undefined || secondRelation !== undefined || !SUM.test(left!) || !SUM.test(right)) return undefined;
  return { relation: relation as Equation['relation'], terms: [...parseSum(left!, 1), ...parseSum(right, -1)] };
}

/** Parses one side of an equation. `side` is 1 for the left side, and -1 for the right, whose signs are reversed. */
function parseSum(text: string, side: 1 | -1): Term[] {
  return [...`+ ${text}`.matchAll(/([+-]) (\S+)/g)].map(([, sign, term]) => ({
    codes: term!.split('.'),
    sign: (sign === '+') === (side === 1) ? 1 : -1,
  }));
}
