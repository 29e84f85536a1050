/*
 * Applies a flow's allowed content constraints. A constraint consists of parts, which are cube regions and key sets,
 * and each part is included or excluded. Data are allowed if they lie in no excluded part and, if there are included
 * parts, in at least one of those. For a partial key the answer may be unknown, and such a key is not rejected.
 *
 * Example: a constraint includes REF_AREA DE and FR, and excludes the region with FREQ M and REF_AREA FR. It rejects
 * M.FR and Q.IT. It allows the partial key .FR, because Q.FR is allowed.
 */

import { Key } from '../../model/data/key.js';
import { Period } from '../../model/data/period.js';
import type { AppliedConstraint, Flow } from '../../model/families/flow.js';
import { groupBy } from '../../model/group-by.js';
import type { Condition, Operator } from '../../model/queries/filter.js';
import type { Constraint, Item } from '../../model/structures/artefact.js';
import type { KeySet, RegionValues, TimeBound } from '../../model/structures/constraint.js';
import { formatReference } from '../../model/structures/identity.js';
import { TIME_PERIOD, type Structure } from '../../model/structures/structure.js';
import type { FindingLocation, Findings } from '../../model/transmissions/findings.js';
import type { SentDataflow, SentKey } from '../../model/transmissions/transmission.js';
import { buildPeriodTest } from '../conditions.js';

/** Whether data lie in a part. It is undefined if that depends on a code, period or attribute that is not given. */
type Containment = boolean | undefined;

/** A cube region, or keys of a key set, compiled into a test. */
type CubePart = { readonly included: boolean; contains(key: Key, period?: Period): Containment };

const partsByConstraint = new WeakMap<AppliedConstraint, CubePart[]>();

/** Returns the first constraint that certainly rejects a key, or one period of that key. */
function findViolatedConstraint(
  { appliedConstraints, structure }: Flow,
  key: Key,
  period?: Period,
): Constraint | undefined {
  return appliedConstraints.find((applied) => {
    if (applied.area !== undefined && applied.area !== structure.areaOf(key)) return false;
    if (!partsByConstraint.has(applied)) partsByConstraint.set(applied, compileParts(applied.constraint, structure));
    const parts = partsByConstraint.get(applied)!;
    if (parts.some((part) => !part.included && part.contains(key, period) === true)) return true;
    return (
      parts.some(({ included }) => included) &&
      parts.every((part) => !part.included || part.contains(key, period) === false)
    );
  })?.constraint;
}

/** Reports a series, or periods of it, that the flow's constraints do not allow. Deleting is always allowed. */
export function checkAllowed(
  { flow, actions }: SentDataflow,
  { key, line, rows, edits }: SentKey,
  findings: Findings,
): void {
  if (flow.appliedConstraints.length === 0) return;
  const written = rows.unpack().filter(({ dataSetIndex }) => actions[dataSetIndex] !== 'Delete');
  const report = (place: FindingLocation, constraint: Constraint, what: string): void =>
    findings.error(
      'not-allowed',
      place,
      `The constraint ${formatReference(constraint)} does not allow ${what} in ${flow.identity.id}.`,
    );
  const violatedByKey =
    written.length > 0 || edits.some(({ value }) => value !== undefined)
      ? findViolatedConstraint(flow, key)
      : undefined;
  if (violatedByKey) return report({ line, key }, violatedByKey, describeOffendingCode(flow, key));
  for (const row of written) {
    const violatedByPeriod = findViolatedConstraint(flow, key, row.period);
    if (violatedByPeriod) report({ ...row, key }, violatedByPeriod, 'this period');
  }
}

/**
 * Returns the codes that the constraints allow, by the id of each dimension in which they do not allow all.
 * If `area` is given, the result is for that reference area, and the constraints on its provider apply too.
 */
export function listAllowedCodes(flow: Flow, area = ''): Map<string, string[]> {
  const { dimensions, areaIndex } = flow.structure;
  const partialCodes = dimensions.map((_, at) => (at === areaIndex ? area : ''));
  return new Map(
    dimensions.flatMap(({ id, codes }, at): [string, string[]][] => {
      const candidates = [...(codes?.keys() ?? [])].filter(
        (code) => partialCodes[at] === '' || partialCodes[at] === code,
      );
      const allowed = candidates.filter((code) => !findViolatedConstraint(flow, new Key(partialCodes.with(at, code))));
      return codes && allowed.length < codes.size ? [[id, allowed]] : [];
    }),
  );
}

/** For the error message: names the first code of a key that is rejected by itself, if there is one. */
function describeOffendingCode(flow: Flow, key: Key): string {
  const at = key.codes.findIndex((_, position) => findViolatedConstraint(flow, key.partialKeyAt([position])));
  return at < 0 ? 'this combination of codes' : `${flow.structure.dimensions[at]!.id} ${key.codes[at]}`;
}

function compileParts({ regions, keySets }: Constraint, structure: Structure): CubePart[] {
  return [
    ...regions.map(({ included, members }): CubePart => {
      const tests = members.map((member) => buildComponentTest(member, structure));
      return { included, contains: (key, period) => allOf(tests.map((test) => test(key, period))) };
    }),
    ...keySets.flatMap(({ included, keys }) =>
      [...groupBy(keys, (key) => Object.keys(key).sort().join()).values()].map((sameDimensions): CubePart => ({
        included,
        contains: buildKeySetTest(sameDimensions, structure),
      })),
    ),
  ];
}

/** Combines results with "and": one false result decides, and otherwise one unknown result makes the whole unknown. */
function allOf(results: readonly Containment[]): Containment {
  if (results.includes(false)) return false;
  return results.includes(undefined) ? undefined : true;
}

/** Builds the test for one component of a cube region. Attributes are not checked, so their result is unknown. */
function buildComponentTest(
  { id, included, values, from, to }: RegionValues,
  structure: Structure,
): CubePart['contains'] {
  const position = structure.positionOf(id);
  if (id === TIME_PERIOD) {
    const toConditions = (given: TimeBound | undefined, ...operators: Operator[]): Condition[] =>
      given ? [{ operator: operators[given.inclusive ? 0 : 1]!, operand: given.period }] : [];
    const listed = values
      .filter(({ text }) => Period.parse(text))
      .map(({ text }): Condition[] => [{ operator: 'eq', operand: text }]);
    const test = buildPeriodTest({
      component: id,
      alternatives: (from ?? to) ? [[...toConditions(from, 'ge', 'gt'), ...toConditions(to, 'le', 'lt')]] : listed,
    });
    return (_key, period) => period && test(period) === included;
  }
  if (position === undefined) return () => undefined;
  const { codes } = structure.dimensions[position]!;
  const listed = new Set(values.filter(({ cascade }) => cascade !== 'excluderoot').map(({ text }) => text));
  const roots = values.filter(({ cascade }) => cascade).map(({ text }) => text);
  for (const code of findDescendants(roots, codes?.values() ?? [])) listed.add(code);
  // From SDMX 3.0 on, a % in a value stands for any characters.
  const patterns = [...listed]
    .filter((text) => /^[\w@$-]*(%[\w@$-]*){1,3}$/.test(text))
    .map((text) => new RegExp(`^${text.replaceAll('$', '\\$').replaceAll('%', '.*')}$`));
  const has = (code: string): boolean => listed.has(code) || patterns.some((pattern) => pattern.test(code));
  return ({ codes: own }) => (own[position] === '' ? undefined : has(own[position]!) === included);
}

/** Returns the ids of all codes below `roots` in a hierarchical codelist. */
function findDescendants(roots: readonly string[], items: Iterable<Item>): Set<string> {
  const children = groupBy(items, ({ parent }) => parent);
  const found = new Set(roots.flatMap((root) => children.get(root) ?? []).map(({ id }) => id));
  for (const code of found) for (const { id } of children.get(code) ?? []) found.add(id);
  return found;
}

/**
 * Builds the test for keys of a key set that all name the same dimensions. The key under test may give only some of
 * those dimensions. So the keys are indexed once for each combination of given dimensions that occurs.
 */
function buildKeySetTest(keys: KeySet['keys'], structure: Structure): CubePart['contains'] {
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
