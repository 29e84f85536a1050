import type { DeadlineRule, DefaultsRow, Family, PolicyRow } from '../../model/families/family.js';
import { OBS_STATUS } from '../../model/data/flags.js';
import { frequencyOf } from '../../model/data/period.js';
import type { Structure } from '../../model/structures/structure.js';
import { attributeFault } from '../../rules/validation/components.js';
import { checksOf } from './checks.js';
import { FamilyCodes } from './codes.js';
import { derivationsOf, type FamilyLookup } from './derivations.js';
import type { FamilySource } from './source.js';

/** The rules of a family file, checked against the structure that it defines. */
export function rulesOf(source: FamilySource, structure: Structure, others: FamilyLookup): Family {
  const { attributes, defaults, statuses, compilerOnly, significant, policy, deadlines, cycleWorkingDays } =
    source.content;
  const codes = new FamilyCodes(source, structure);
  const defaultsRow = ({ when, set }: (typeof defaults)[number], at: number): DefaultsRow => {
    for (const [id, text] of Object.entries(set)) {
      const [attribute, path] = [structure.attribute(id), ['defaults', at, 'set', id]];
      if (!attribute?.level) throw source.fault(path, 'this is not an attribute of the series or the sibling group');
      if (when?.FREQ && attribute.level.length < structure.dimensions.length)
        throw source.fault(path, "a sibling group's default cannot depend on FREQ");
      if (text !== '') codes.check(path, attributeFault(attribute, text));
    }
    return { when: codes.selector(['defaults', at, 'when'], when), set: new Map(Object.entries(set)) };
  };

  statuses.forEach((status, at) =>
    codes.check(['statuses', at], attributeFault(structure.attribute(OBS_STATUS)!, status)),
  );
  const deadlineRule = ({ freq, when, ...counts }: (typeof deadlines)[number], at: number): DeadlineRule => {
    const [path, frequency] = [['deadlines', at], frequencyOf(freq)!];
    if (Object.keys(counts).length !== 1)
      throw source.fault(path, 'give one of workingDay, lastDayOfMonth and lastWorkingDayOfMonth');
    const usual = deadlines.filter((other) => frequencyOf(other.freq) === frequency && !other.when);
    if (usual.length !== 1) throw source.fault(path, `the frequency ${freq} needs exactly one row without "when"`);
    return { frequency, when: when && codes.selector([...path, 'when'], when), ...counts };
  };
  const policyRow = (row: (typeof policy)[number], at: number): PolicyRow => {
    if (!row.during && [row.withNote, row.withoutNote].includes('hold-for-cycle'))
      throw source.fault(['policy', at], 'hold-for-cycle needs "during: production-cycle"');
    return { ...row, with: row.with && { ...row.with, frequency: row.with.freq && frequencyOf(row.with.freq) } };
  };
  if (policy.at(-1)!.with ?? policy.at(-1)!.during)
    throw source.fault(['policy', policy.length - 1], 'the last row must have no condition');
  return {
    compilerAttributes: new Set(attributes.filter(({ setBy }) => setBy === 'compiler').map(({ id }) => id)),
    keyDefaults: new Map(attributes.flatMap(({ id, derive }) => (derive ? [[id, derive]] : []))),
    defaults: defaults.map(defaultsRow),
    statuses,
    compilerOnly: compilerOnly.map((conditions, at) => codes.selector(['compilerOnly', at], conditions)),
    significant: significant.map(({ when, percent = 0, absolute = 0 }, at) => ({
      when: codes.selector(['significant', at, 'when'], when),
      percent,
      absolute,
    })),
    policy: policy.map(policyRow),
    deadlines: deadlines.map(deadlineRule),
    cycleWorkingDays,
    checks: checksOf(codes),
    derivations: derivationsOf(codes, others),
  };
}
