import { existsSync } from 'node:fs';
import { open, rename } from 'node:fs/promises';
import { dirname } from 'node:path';
import { GatewayError, messageOf } from '../../model/errors.js';
import { isStoreFile } from '../../store/connection.js';
import { Store } from '../../store/store.js';
import { withScratchPath, withTemporaryFiles, type FileSource } from '../files/file-source.js';
import type { Gateway } from '../gateway.js';
import type { Progress } from '../progress.js';
import { translateStoreError } from '../store-errors.js';
import { findDamage, type Verification } from './verify.js';

/**
 * Writes a backup of the store as it stands at one moment, while the store stays in use, and then verifies the copy.
 * A backup is itself a SQLite store, even if its source is PostgreSQL. So it needs no file format of its own, and the
 * ordinary migrations bring an old backup up to date.
 */
export async function backUp({ store }: Gateway, path: string, onProgress?: Progress): Promise<void> {
  if (existsSync(path))
    throw new GatewayError('conflict', `${path} exists, and a backup overwrites nothing. Give a new name.`);
  // The copy is written under another name, so that an interrupted backup cannot be taken for a complete one.
  const partialPath = `${path}.${process.pid}.partial`;
  const partialFiles = ['', '-wal', '-shm'].map((suffix) => partialPath + suffix);
  const { damage } = await withTemporaryFiles(partialFiles, async () => {
    const result = await withStoreAt(partialPath, async (copy) => {
      await store.copyInto(copy, onProgress);
      return findDamage(copy);
    });
    await rename(partialPath, path);
    await syncFolder(dirname(path));
    return result;
  });
  if (damage !== undefined)
    throw new GatewayError(
      'conflict',
      `${path} is written, but the store is damaged, so "restore" will refuse it. ${damage}`,
    );
}

/** Verifies a backup, and then copies it into an empty SQLite or PostgreSQL store, whole or not at all. */
export function restore({ store }: Gateway, file: FileSource, onProgress?: Progress): Promise<Verification> {
  // Opening a backup from an older release migrates it. So a copy is opened, and the backup itself stays unchanged.
  return withScratchPath(async (path) => {
    const handle = await open(path, 'w', 0o600);
    try {
      for await (const chunk of file()) await handle.appendFile(chunk);
    } finally {
      await handle.close();
    }
    if (!(await isStoreFile(path)))
      throw new GatewayError('invalid', 'The file is not a backup of a gateway, or it is cut short.');
    return withStoreAt(path, async (backup) => {
      const { verification, damage } = await findDamage(backup).catch((error: unknown) => {
        // An outage, such as a full disk, is not the backup's fault. Any other error means that it is damaged.
        if (translateStoreError(error) !== error) throw error;
        // Knex puts the SQL statement and " - " in front of the database's own message.
        throw new GatewayError('invalid', `The backup is damaged: ${messageOf(error).split(' - ').at(-1)}.`);
      });
      if (damage !== undefined)
        throw new GatewayError('invalid', `The backup is damaged, and nothing is restored. ${damage}`);
      await backup.copyInto(store, onProgress);
      return verification;
    });
  });
}

async function withStoreAt<T>(path: string, work: (store: Store) => Promise<T>): Promise<T> {
  const store = await Store.open(path);
  try {
    return await work(store);
  } finally {
    await store.close();
  }
}

/**
 * Flushes a folder to disk, so that a rename in it survives a crash. Errors are ignored: some systems cannot open a
 * folder as a file, and those do not need this step.
 */
async function syncFolder(path: string): Promise<void> {
  const folder = await open(path).catch(() => undefined);
  await folder?.sync().catch(() => undefined);
  await folder?.close();
}
