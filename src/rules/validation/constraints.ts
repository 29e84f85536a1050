import type { Constraint, Item } from '../../model/structures/artefact.js';
import type { TimeBound, KeySet, RegionValues } from '../../model/structures/constraint.js';
import type { Condition, Operator } from '../../model/queries/filter.js';
import type { Findings, Place } from '../../model/transmissions/findings.js';
import type { Flow, AppliedConstraint } from '../../model/families/flow.js';
import { groupBy } from '../../model/group-by.js';
import { formatReference } from '../../model/structures/identity.js';
import { Key } from '../../model/data/key.js';
import { Period } from '../../model/data/period.js';
import { TIME_PERIOD, type Structure } from '../../model/structures/structure.js';
import type { SentKey, SentDataflow } from '../../model/transmissions/transmission.js';
import { periodTest } from '../conditions.js';

/** Whether data lie in a part of the cube. Undefined where that depends on something that is not given. */
type Verdict = boolean | undefined;
type Part = { readonly included: boolean; holds(key: Key, period?: Period): Verdict };

const compiled = new WeakMap<AppliedConstraint, Part[]>();

/** The constraint that bars a key, or that period of it, if one does. An open dimension or period bars nothing. */
function violatedConstraint({ restrictions, structure }: Flow, key: Key, period?: Period): Constraint | undefined {
  return restrictions.find((restriction) => {
    if (restriction.area !== undefined && restriction.area !== structure.areaOf(key)) return false;
    if (!compiled.has(restriction)) compiled.set(restriction, partsOf(restriction.constraint, structure));
    const parts = compiled.get(restriction)!;
    if (parts.some((part) => !part.included && part.holds(key, period) === true)) return true;
    return (
      parts.some(({ included }) => included) &&
      parts.every((part) => !part.included || part.holds(key, period) === false)
    );
  })?.constraint;
}

/** Reports what a reporter sends outside the allowed constraints. It may always delete. */
export function checkAllowed(
  { flow, actions }: SentDataflow,
  { key, line, rows, edits }: SentKey,
  findings: Findings,
): void {
  if (flow.restrictions.length === 0) return;
  const written = rows.unpack().filter(({ dataSetIndex }) => actions[dataSetIndex] !== 'Delete');
  const report = (place: Place, constraint: Constraint, what: string): void =>
    findings.error(
      'not-allowed',
      place,
      `The constraint ${formatReference(constraint)} does not allow ${what} in ${flow.identity.id}.`,
    );
  const ofKey =
    written.length > 0 || edits.some(({ value }) => value !== undefined) ? violatedConstraint(flow, key) : undefined;
  if (ofKey) return report({ line, key }, ofKey, offendingCode(flow, key));
  for (const row of written) {
    const ofPeriod = violatedConstraint(flow, key, row.period);
    if (ofPeriod) report({ ...row, key }, ofPeriod, 'this period');
  }
}

/** For each dimension that constraints narrow, the codes that they leave: in all areas, or in one. */
export function allowedCodes(flow: Flow, area = ''): Map<string, string[]> {
  const { dimensions, areaIndex: areaAt } = flow.structure;
  const open = dimensions.map((_, at) => (at === areaAt ? area : ''));
  return new Map(
    dimensions.flatMap(({ id, codes }, at): [string, string[]][] => {
      const candidates = [...(codes?.keys() ?? [])].filter((code) => open[at] === '' || open[at] === code);
      const left = candidates.filter((code) => !violatedConstraint(flow, new Key(open.with(at, code))));
      return codes && left.length < codes.size ? [[id, left]] : [];
    }),
  );
}

function offendingCode(flow: Flow, key: Key): string {
  const at = key.codes.findIndex((_, position) => violatedConstraint(flow, key.at([position])));
  return at < 0 ? 'this combination of codes' : `${flow.structure.dimensions[at]!.id} ${key.codes[at]}`;
}

function partsOf({ regions, keySets }: Constraint, structure: Structure): Part[] {
  return [
    ...regions.map(({ included, members }): Part => {
      const tests = members.map((member) => memberTest(member, structure));
      return { included, holds: (key, period) => allOf(tests.map((test) => test(key, period))) };
    }),
    ...keySets.flatMap(({ included, keys }) =>
      [...groupBy(keys, (key) => Object.keys(key).sort().join()).values()].map((alike): Part => ({
        included,
        holds: keysTest(alike, structure),
      })),
    ),
  ];
}

function allOf(verdicts: readonly Verdict[]): Verdict {
  return verdicts.includes(false) ? false : verdicts.includes(undefined) ? undefined : true;
}

/** Attributes are not judged. */
function memberTest({ id, included, values, from, to }: RegionValues, structure: Structure): Part['holds'] {
  const position = structure.positionOf(id);
  if (id === TIME_PERIOD) {
    const edge = (given: TimeBound | undefined, ...operators: Operator[]): Condition[] =>
      given ? [{ operator: operators[given.inclusive ? 0 : 1]!, operand: given.period }] : [];
    const listed = values
      .filter(({ text }) => Period.parse(text))
      .map(({ text }): Condition[] => [{ operator: 'eq', operand: text }]);
    const test = periodTest({
      component: id,
      alternatives: (from ?? to) ? [[...edge(from, 'ge', 'gt'), ...edge(to, 'le', 'lt')]] : listed,
    });
    return (_key, period) => period && test(period) === included;
  }
  if (position === undefined) return () => undefined;
  const { codes } = structure.dimensions[position]!;
  const listed = new Set(values.filter(({ cascade }) => cascade !== 'excluderoot').map(({ text }) => text));
  const roots = values.filter(({ cascade }) => cascade).map(({ text }) => text);
  for (const code of descendantsOf(roots, codes?.values() ?? [])) listed.add(code);
  // From SDMX 3.0 on, % stands for any characters.
  const patterns = [...listed]
    .filter((text) => /^[\w@$-]*(%[\w@$-]*){1,3}$/.test(text))
    .map((text) => new RegExp(`^${text.replaceAll('$', '\\$').replaceAll('%', '.*')}$`));
  const has = (code: string): boolean => listed.has(code) || patterns.some((pattern) => pattern.test(code));
  return ({ codes: own }) => (own[position] === '' ? undefined : has(own[position]!) === included);
}

function descendantsOf(roots: readonly string[], items: Iterable<Item>): Set<string> {
  const children = groupBy(items, ({ parent }) => parent);
  const found = new Set(roots.flatMap((root) => children.get(root) ?? []).map(({ id }) => id));
  for (const code of found) for (const { id } of children.get(code) ?? []) found.add(id);
  return found;
}

/** For keys that all name the same dimensions. They are indexed by those of them that the keys in question have. */
function keysTest(keys: KeySet['keys'], structure: Structure): Part['holds'] {
  const ids = Object.keys(keys[0]!);
  const indexes = new Map<string, Set<string>>();
  return ({ codes }) => {
    const codeOf = (id: string): string => codes[structure.positionOf(id) ?? -1] ?? '';
    const given = ids.filter((id) => codeOf(id) !== '');
    if (!indexes.has(given.join()))
      indexes.set(given.join(), new Set(keys.map((key) => given.map((id) => key[id]).join('.'))));
    if (!indexes.get(given.join())!.has(given.map(codeOf).join('.'))) return false;
    return given.length === ids.length || undefined;
  };
}
