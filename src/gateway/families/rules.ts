import { Selector, type DeadlineRule, type DefaultsRow, type Family, type PolicyRow } from '../../model/family.js';
import { OBS_STATUS } from '../../model/flags.js';
import { textOf } from '../../model/findings.js';
import { frequencyOf } from '../../model/period.js';
import type { Fault } from '../../model/sink.js';
import type { Structure } from '../../model/structure.js';
import { attributeFault, dimensionFault } from '../../rules/components.js';
import type { FamilySource, Path } from './source.js';

/** The rules of a family file, checked against the structure that it defines. */
export function rulesOf(source: FamilySource, structure: Structure): Family {
  const { attributes, defaults, statuses, compilerOnly, significant, policy, deadlines, cycleWorkingDays } =
    source.content;
  const check = (path: Path, fault: Fault | undefined): void => {
    if (fault) throw source.fault(path, textOf(fault.message));
  };
  const selectorOf = (path: Path, conditions: Record<string, string[]> = {}): Selector =>
    new Selector(
      Object.entries(conditions).map(([id, codes]) => {
        const position = structure.positionOf(id);
        if (position === undefined) throw source.fault([...path, id], 'this is not one of the dimensions');
        for (const code of codes)
          if (!code.endsWith('*')) check([...path, id], dimensionFault(structure.dimensions[position]!, code));
        return [position, codes];
      }),
    );
  const defaultsRow = ({ when, set }: (typeof defaults)[number], at: number): DefaultsRow => {
    for (const [id, text] of Object.entries(set)) {
      const [attribute, path] = [structure.attribute(id), ['defaults', at, 'set', id]];
      if (!attribute?.level) throw source.fault(path, 'this is not an attribute of the series or the sibling group');
      if (when?.FREQ && attribute.level.length < structure.dimensions.length)
        throw source.fault(path, "a sibling group's default cannot depend on FREQ");
      if (text !== '') check(path, attributeFault(attribute, text));
    }
    return { when: selectorOf(['defaults', at, 'when'], when), set: new Map(Object.entries(set)) };
  };

  statuses.forEach((status, at) => check(['statuses', at], attributeFault(structure.attribute(OBS_STATUS)!, status)));
  const deadlineRule = ({ freq, when, ...counts }: (typeof deadlines)[number], at: number): DeadlineRule => {
    const [path, frequency] = [['deadlines', at], frequencyOf(freq)!];
    if (Object.keys(counts).length !== 1)
      throw source.fault(path, 'give one of workingDay, lastDayOfMonth and lastWorkingDayOfMonth');
    const usual = deadlines.filter((other) => frequencyOf(other.freq) === frequency && !other.when);
    if (usual.length !== 1) throw source.fault(path, `the frequency ${freq} needs exactly one row without "when"`);
    return { frequency, when: when && selectorOf([...path, 'when'], when), ...counts };
  };
  const policyRow = (row: (typeof policy)[number], at: number): PolicyRow => {
    if (!row.during && [row.withNote, row.withoutNote].includes('hold-for-cycle'))
      throw source.fault(['policy', at], 'hold-for-cycle needs "during: production-cycle"');
    return { ...row, with: row.with && { ...row.with, frequency: row.with.freq && frequencyOf(row.with.freq) } };
  };
  if (policy.at(-1)!.with ?? policy.at(-1)!.during)
    throw source.fault(['policy', policy.length - 1], 'the last row must have no condition');
  return {
    reserved: new Set(attributes.filter(({ setBy }) => setBy === 'compiler').map(({ id }) => id)),
    derived: new Map(attributes.flatMap(({ id, derive }) => (derive ? [[id, derive]] : []))),
    defaults: defaults.map(defaultsRow),
    statuses,
    compilerOnly: compilerOnly.map((conditions, at) => selectorOf(['compilerOnly', at], conditions)),
    significant: significant.map(({ when, percent = 0, absolute = 0 }, at) => ({
      when: selectorOf(['significant', at, 'when'], when),
      percent,
      absolute,
    })),
    policy: policy.map(policyRow),
    deadlines: deadlines.map(deadlineRule),
    cycleWorkingDays,
  };
}
