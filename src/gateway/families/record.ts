/*
 * Keeps the operator's family files in the store, so that every process on it works under the same rules.
 *
 * For example, `serve --families own` records the files of that folder. A later `compile` without the option reads them
 * from the store, and so hides the same totals as the server would. `compile --families other` uses the other files,
 * leaves the record as it is, and warns.
 */
import { createHash } from 'node:crypto';
import { GATEWAY_ITSELF, type AuditEvent } from '../../model/access/audit.js';
import type { Clock } from '../../model/data/frankfurt-time.js';
import { GatewayError } from '../../model/errors.js';
import { listDifferingFiles, type OperatorFile } from '../../model/families/operator-file.js';
import { isReadOnlyError } from '../../store/outage.js';
import type { Store, Tables } from '../../store/store.js';
import { buildFamilies, type FamilyDefinitions } from './load.js';

/** Gives the definitions that a gateway works under. It is asked again whenever the store's structures change. */
export type DefinitionsSource = (tables: Tables) => Promise<FamilyDefinitions>;

/** The parts of a gateway that the record needs. */
interface StoreWithClock {
  readonly store: Store;
  readonly clock: Clock;
}

const NOT_RECORDED = 'so a run without --families does not use them';

/**
 * Returns a source that follows the record. It builds the definitions again only if the recorded files have changed.
 */
export function followRecord(): DefinitionsSource {
  let last: { files: readonly OperatorFile[]; definitions: FamilyDefinitions } | undefined;
  return async ({ familyFiles }) => {
    const files = await familyFiles.all();
    if (!last || listDifferingFiles(last.files, files).length > 0)
      last = { files, definitions: await buildRecorded(files) };
    return last.definitions;
  };
}

/** Records the files that a server is given, in place of any others. Returns a warning if the store is read-only. */
export function recordForServer(gateway: StoreWithClock, files: readonly OperatorFile[]): Promise<string | undefined> {
  return replaceRecord(gateway, files, GATEWAY_ITSELF).then(() => undefined, warnIfReadOnly);
}

/** Makes some files the record. An empty list clears it. Returns the names of the files that this has changed. */
export async function replaceRecord(
  { store, clock }: StoreWithClock,
  files: readonly OperatorFile[],
  actor: string,
): Promise<string[]> {
  // A restart with the same files must not wait for the write lock.
  if (listDifferingFiles(await store.read.familyFiles.all(), files).length === 0) return [];
  return store.write(async (tables) => {
    const changed = listDifferingFiles(await tables.familyFiles.all(), files);
    if (changed.length > 0) await save(tables, files, { at: clock(), actor });
    return changed;
  });
}

/**
 * Records the files that a command is given, if the store has none yet and this is no dry run. Returns a warning if the
 * record is not the same as the files afterwards.
 */
export async function recordIfNone(
  { store, clock }: StoreWithClock,
  files: readonly OperatorFile[],
  { actor, isDryRun }: { actor: string; isDryRun?: boolean },
): Promise<string | undefined> {
  const recorded = await store.read.familyFiles.all();
  if (recorded.length > 0 || files.length === 0) return describeDifference(files, recorded);
  if (isDryRun) return `A dry run does not record the family files in the store, ${NOT_RECORDED}.`;
  return store
    .write(async (tables) => {
      const recordedMeanwhile = await tables.familyFiles.all();
      if (recordedMeanwhile.length > 0) return describeDifference(files, recordedMeanwhile);
      await save(tables, files, { at: clock(), actor });
      return undefined;
    })
    .catch(warnIfReadOnly);
}

/** A run that only reads still works on a store that cannot be written, such as a replica. Other errors are thrown. */
function warnIfReadOnly(error: unknown): string {
  if (!isReadOnlyError(error)) throw error;
  return `The family files cannot be recorded in a store that is read-only, ${NOT_RECORDED}.`;
}

/** Returns a warning if the files that a run is given are not the recorded ones. */
export function describeDifference(
  given: readonly OperatorFile[],
  recorded: readonly OperatorFile[],
): string | undefined {
  const names = listDifferingFiles(given, recorded);
  if (names.length === 0) return undefined;
  return (
    `The family files of this run differ from those recorded in the store, in ${names.join(', ')}. ` +
    'So it works under other rules than a run without --families. ' +
    'Leave the option out, or record these files with "serve --families".'
  );
}

/** Returns the recorded files. It does not parse them, so it also works if this release cannot use them. */
export function listRecordedFiles({ store }: StoreWithClock): Promise<OperatorFile[]> {
  return store.read.familyFiles.all();
}

/** Returns the SHA-256 hash of a file's text in UTF-8. */
export function hashOfFile({ text }: OperatorFile): string {
  return createHash('sha256').update(text).digest('hex');
}

/** Saves the record with its entry in the audit trail. The entry's hashes show later which files have changed when. */
async function save(
  { familyFiles, audit }: Tables,
  files: readonly OperatorFile[],
  event: Pick<AuditEvent, 'at' | 'actor'>,
): Promise<void> {
  const isCleared = files.length === 0;
  const listed = isCleared ? await familyFiles.all() : files;
  await familyFiles.replace(files);
  await audit.add({
    ...event,
    action: isCleared ? 'families-cleared' : 'families-recorded',
    subject: listed.map(({ name }) => name).join(', '),
    detail: `SHA-256 ${listed.map((file) => hashOfFile(file).slice(0, 12)).join(', ')}`,
  });
}

/** Recorded files that cannot be used stop the work, because the shipped rules may publish what those files hide. */
async function buildRecorded(files: readonly OperatorFile[]): Promise<FamilyDefinitions> {
  try {
    return await buildFamilies(files);
  } catch (error) {
    if (!(error instanceof GatewayError) || files.length === 0) throw error;
    const advice = 'Record corrected files with "serve --families", or remove the record with "families clear".';
    throw new GatewayError(
      'unavailable',
      `The family files that are recorded in the store cannot be used. ${advice} The fault is: ${error.message}`,
    );
  }
}
