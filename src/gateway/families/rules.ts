import { OBS_STATUS } from '../../model/data/flags.js';
import { frequencyOf } from '../../model/data/period.js';
import type { DeadlineRule, DefaultsRow, Family, PolicyRow } from '../../model/families/family.js';
import type { Structure } from '../../model/structures/structure.js';
import { checkAttributeText } from '../../rules/validation/components.js';
import { readChecks } from './checks.js';
import { CodeChecker } from './codes.js';
import { readDerivations, type FamilyLookup } from './derivations.js';
import type { FamilyFile } from './schema.js';
import type { FamilySource, Path } from './source.js';

/**
 * Reads the reporting rules of a family file, and checks each against the DSD that the file defines. The first rule
 * that is wrong throws an error, which names its place in the file.
 */
export function readRules(source: FamilySource, structure: Structure, findFamily: FamilyLookup): Family {
  const { attributes, defaults, statuses, compilerOnly, significant, policy, deadlines, cycleWorkingDays } =
    source.content;
  const checker = new CodeChecker(source, structure);
  statuses.forEach((status, index) =>
    checker.checkValid(['statuses', index], checkAttributeText(structure.attribute(OBS_STATUS)!, status)),
  );
  // Every extraordinary revision must get an outcome, so the last row has to match whatever the others do not.
  const lastPolicyRow = policy.at(-1)!;
  if (lastPolicyRow.with ?? lastPolicyRow.during)
    throw source.errorAt(['policy', policy.length - 1], 'the last row must have no condition');
  return {
    compilerAttributes: new Set(attributes.filter(({ setBy }) => setBy === 'compiler').map(({ id }) => id)),
    keyDefaults: new Map(attributes.flatMap(({ id, derive }) => (derive ? [[id, derive]] : []))),
    defaults: defaults.map((row, index) => readDefaultsRow(checker, ['defaults', index], row)),
    statuses,
    compilerOnly: compilerOnly.map((conditions, index) => checker.readSelector(['compilerOnly', index], conditions)),
    significant: significant.map(({ when, percent = 0, absolute = 0 }, index) => ({
      when: checker.readSelector(['significant', index, 'when'], when),
      percent,
      absolute,
    })),
    policy: policy.map((row, index) => readPolicyRow(source, ['policy', index], row)),
    deadlines: deadlines.map((row, index) => readDeadlineRule(checker, ['deadlines', index], row)),
    cycleWorkingDays,
    checks: readChecks(checker),
    derivations: readDerivations(checker, findFamily),
    frequencies: source.content.frequencies.map(({ when, relation }, index) => ({
      when: checker.readSelector(['frequencies', index, 'when'], when),
      relation,
    })),
    suppression: readSuppression(checker),
  };
}

function readSuppression(checker: CodeChecker): Family['suppression'] {
  const { source, structure } = checker;
  const { mode, keep } = source.content.suppression;
  if (mode === 'apply' && !structure.confidentialityIds.some((id) => !structure.attribute(id)!.level))
    throw source.errorAt(['suppression'], 'apply needs OBS_CONF at the observation, to serve its marks in');
  return {
    mode,
    keep: keep.map((conditions, index) => checker.readSelector(['suppression', 'keep', index], conditions)),
  };
}

function readDefaultsRow(checker: CodeChecker, path: Path, { when, set }: FamilyFile['defaults'][number]): DefaultsRow {
  const { source, structure } = checker;
  for (const [id, text] of Object.entries(set)) {
    const attribute = structure.attribute(id);
    const valuePath = [...path, 'set', id];
    if (!attribute?.level)
      throw source.errorAt(valuePath, 'this is not an attribute of the series or the sibling group');
    if (when?.FREQ && attribute.level.length < structure.dimensions.length)
      throw source.errorAt(valuePath, "a sibling group's default cannot depend on FREQ");
    // An empty text is not a value: it takes an earlier row's default away.
    if (text !== '') checker.checkValid(valuePath, checkAttributeText(attribute, text));
  }
  return { when: checker.readSelector([...path, 'when'], when), set: new Map(Object.entries(set)) };
}

function readPolicyRow(source: FamilySource, path: Path, row: FamilyFile['policy'][number]): PolicyRow {
  // A file can be held until the end of a production cycle only while a cycle is running.
  if (!row.during && [row.withNote, row.withoutNote].includes('hold-for-cycle'))
    throw source.errorAt(path, 'hold-for-cycle needs "during: production-cycle"');
  return { ...row, with: row.with && { ...row.with, frequency: row.with.freq && frequencyOf(row.with.freq) } };
}

function readDeadlineRule(checker: CodeChecker, path: Path, row: FamilyFile['deadlines'][number]): DeadlineRule {
  const { source } = checker;
  const { freq, when, ...counts } = row;
  const frequency = frequencyOf(freq)!;
  if (Object.keys(counts).length !== 1)
    throw source.errorAt(path, 'give one of workingDay, lastDayOfMonth and lastWorkingDayOfMonth');
  // A row with `when` is an exception for some series, so the frequency also needs one row for all the others.
  const generalRows = source.content.deadlines.filter((other) => frequencyOf(other.freq) === frequency && !other.when);
  if (generalRows.length !== 1)
    throw source.errorAt(path, `the frequency ${freq} needs exactly one row without "when"`);
  return { frequency, when: when && checker.readSelector([...path, 'when'], when), ...counts };
}
