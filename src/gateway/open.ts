/* Builds a gateway. This is the only file that names all of the features that take part in a commit. */
import { SecondarySuppression } from './suppression/secondary-suppression.js';
import type { Clock } from '../model/data/frankfurt-time.js';
import { DEFAULT_LIMITS } from '../model/limits.js';
import type { CommitStepFactory } from './commit/step.js';
import { ImportedLocks } from './confidentiality/imported-locks.js';
import { FlagPropagation } from './confidentiality/propagate-flags.js';
import { Overrides } from './derived/overrides.js';
import { EmbargoSchedule } from './embargoes/embargo-schedule.js';
import { endDueEmbargoesIfPossible } from './embargoes/end-due.js';
import { buildFamilies, readOperatorFiles } from './families/load.js';
import { describeDifference, followRecord, type DefinitionsSource } from './families/record.js';
import { Gateway, type Settings } from './gateway.js';
import { UnpublishedChanges } from './publications/unpublished-changes.js';
import { QualityChecks } from './quality/quality-checks.js';
import { HoldCoverage } from './transmissions/hold-coverage.js';

const holdCoverage: CommitStepFactory = (commit) => new HoldCoverage(commit);
const overrides: CommitStepFactory = (commit) => new Overrides(commit);
const qualityChecks: CommitStepFactory = (commit) => new QualityChecks(commit);
const embargoSchedule: CommitStepFactory = () => new EmbargoSchedule();
const importedLocks: CommitStepFactory = (commit) => new ImportedLocks(commit);
const flagPropagation: CommitStepFactory = (commit) => new FlagPropagation(commit);
const secondarySuppression: CommitStepFactory = (commit) => new SecondarySuppression(commit);
const unpublishedChanges: CommitStepFactory = (commit) => new UnpublishedChanges(commit);

/**
 * The steps of every commit, in the order in which they run. `qualityChecks` asks `overrides` which values are no
 * longer derived, so it comes after that step. `flagPropagation` must leave overrides alone, so it needs them to be
 * saved first. `secondarySuppression` comes after it, so that derived values which are hidden anyway need no mark.
 */
export const COMMIT_STEPS: readonly CommitStepFactory[] = [
  holdCoverage,
  overrides,
  qualityChecks,
  embargoSchedule,
  importedLocks,
  flagPropagation,
  secondarySuppression,
  unpublishedChanges,
];

/**
 * Opens the store, which is created or migrated as needed. The gateway works under the family files of the settings, or
 * else under those that the store has recorded. Opening records nothing.
 *
 * `onOtherRecord` gets a warning each time that the gateway reads the structures anew, and finds a record which differs
 * from the files of the settings.
 */
export async function openGateway(
  settings: Settings,
  clock: Clock,
  onOtherRecord?: (warning: string) => void,
): Promise<Gateway> {
  // `validate` takes the commit steps from this file, and must not load the database drivers.
  const { Store } = await import('../store/store.js');
  const definitions = await chooseDefinitions(await withFamilyFiles(settings), onOtherRecord);
  const store = await Store.open(settings.db, settings.mustExist);
  const limits = { ...DEFAULT_LIMITS, ...settings.limits };
  return new Gateway(store, definitions, limits, clock, COMMIT_STEPS, endDueEmbargoesIfPossible);
}

/**
 * Returns the settings with the files of their folder, so that all who get those settings work under the same rules.
 */
export async function withFamilyFiles(settings: Settings): Promise<Settings> {
  const { families, familyFiles } = settings;
  return familyFiles || families === undefined
    ? settings
    : { ...settings, familyFiles: await readOperatorFiles(families) };
}

/** Files that are given are checked at once, so that faulty ones create no store and are never recorded. */
async function chooseDefinitions(
  { families, familyFiles }: Settings,
  onOtherRecord?: (warning: string) => void,
): Promise<DefinitionsSource> {
  if (!familyFiles) return followRecord();
  const definitions = await buildFamilies(familyFiles, families);
  return async (tables) => {
    const warning = onOtherRecord && describeDifference(familyFiles, await tables.familyFiles.all());
    if (warning) onOtherRecord(warning);
    return definitions;
  };
}
