import type { Checks, Equation, Term } from '../../model/families/check.js';
import type { Selector } from '../../model/families/selector.js';
import type { FamilyCodes } from './codes.js';
import type { FamilyFile } from './schema.js';
import type { Path } from './source.js';

const NOTATION = 'write it like "A = F + I + J", "A >= F" or "N10 = 0 => T11 = 0", with spaces round the signs';

/** The quality checks of a family file. */
export function checksOf(codes: FamilyCodes): Checks {
  const { linear, outliers, stocks, ranges } = codes.source.content.checks;
  const selecting = <Row extends { when?: Record<string, string[]> }>(
    name: string,
    rows: readonly Row[],
  ): (Omit<Row, 'when'> & { when: Selector })[] =>
    rows.map((row, at) => ({ ...row, when: codes.selector(['checks', name, at, 'when'], row.when) }));
  const open = ranges.findIndex(({ above, min, max }) => (above ?? min ?? max) === undefined);
  if (open >= 0) throw codes.source.fault(['checks', 'ranges', open], 'give above, min or max');
  return {
    equations: linear.flatMap((row, at) => equationsOf(codes, ['checks', 'linear', at], row)),
    outliers: selecting('outliers', outliers),
    stocks: selecting('stocks', stocks),
    ranges: selecting('ranges', ranges),
  };
}

function equationsOf(codes: FamilyCodes, path: Path, row: FamilyFile['checks']['linear'][number]): Equation[] {
  const { source } = codes;
  const over = row.over.map((id, at) => {
    if (id === 'FREQ' || row.when?.[id] || row.over.indexOf(id) < at)
      throw source.fault(
        [...path, 'over'],
        `${id} cannot be here: an equation is over distinct dimensions other than FREQ and those in "when"`,
      );
    return codes.positionOf([...path, 'over'], id);
  });
  const when = codes.selector([...path, 'when'], row.when);
  return row.equations.map((written, at) => {
    const [place, text] = [[...path, 'equations', at], written.trim().replace(/\s+/g, ' ')];
    const parsed = parseEquation(text);
    if (!parsed) throw source.fault(place, NOTATION);
    for (const term of parsed.terms) {
      if (term.codes.length !== over.length)
        throw source.fault(
          place,
          `${term.codes.join('.')} must be a code for each of ${row.over.join(', ')}, joined by dots`,
        );
      term.codes.forEach((code, part) => codes.code(place, over[part]!, code));
    }
    if (new Set(parsed.terms.map((term) => term.codes.join())).size < parsed.terms.length)
      throw source.fault(place, 'a term is there twice');
    return { ...parsed, over, when, severity: row.severity, text: `${row.over.join('.')} ${text}` };
  });
}

function parseEquation(text: string): Pick<Equation, 'relation' | 'terms'> | undefined {
  const [, condition, consequence] = /^(\S+) = 0 => (\S+) = 0$/.exec(text) ?? [];
  if (condition) return { relation: '=>', terms: [...sideOf(condition, 1), ...sideOf(consequence!, -1)] };
  const [left, relation, right, more] = text.split(/ (<=|>=|=) /);
  if (
    right === undefined ||
    more !== undefined ||
    ![left!, right].every((side) => /^[^ +]+( [+-] [^ +]+)*$/.test(side))
  )
    return undefined;
  return { relation: relation as Equation['relation'], terms: [...sideOf(left!, 1), ...sideOf(right, -1)] };
}

function sideOf(text: string, side: 1 | -1): Term[] {
  return [...`+ ${text}`.matchAll(/([+-]) (\S+)/g)].map(([, sign, term]) => ({
    codes: term!.split('.'),
    sign: (sign === '+') === (side === 1) ? 1 : -1,
  }));
}
