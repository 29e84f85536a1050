import { existsSync } from 'node:fs';
import { open, rename } from 'node:fs/promises';
import { dirname } from 'node:path';
import { messageOf, GatewayError } from '../../model/errors.js';
import { isStoreFile } from '../../store/connection.js';
import { Store } from '../../store/store.js';
import { translateStoreError } from '../store-errors.js';
import { removingAfter, withScratchPath, type FileSource } from '../files/file-source.js';
import type { Gateway } from '../gateway.js';
import type { Progress } from '../progress.js';
import { verify, type Verification } from './verify.js';

/**
 * Writes the store as it stands at one moment, while it is in use. A backup is itself a SQLite store, whatever the
 * kind of its source: so the migrations bring an old one up to date, and it needs no format of its own.
 */
export async function backUp({ store }: Gateway, path: string, onProgress?: Progress): Promise<void> {
  if (existsSync(path))
    throw new GatewayError('conflict', `${path} exists, and a backup overwrites nothing. Give a new name.`);
  // It gets its name only when it is whole.
  const partial = `${path}.${process.pid}.partial`;
  const { faults } = await removingAfter(
    ['', '-wal', '-shm'].map((suffix) => partial + suffix),
    async () => {
      const found = await withStoreAt(partial, (copy) => store.copyInto(copy, onProgress).then(() => verify(copy)));
      await rename(partial, path);
      await syncFolder(dirname(path));
      return found;
    },
  );
  if (faults.length > 0)
    throw new GatewayError(
      'conflict',
      `${path} is written, but the store is damaged, so "restore" will refuse it. ${faults[0]}`,
    );
}

/** Puts a backup into an empty store of either kind, whole or not at all, once it has passed `verify`. */
export function restore({ store }: Gateway, file: FileSource, onProgress?: Progress): Promise<Verification> {
  // The work is done on a copy, since an older backup is migrated first.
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
      const found = await verify(backup).catch((error: unknown) => {
        throw translateStoreError(error) === error
          ? new GatewayError('invalid', `The backup is damaged: ${messageOf(error).split(' - ').at(-1)}.`)
          : error;
      });
      if (found.faults.length > 0)
        throw new GatewayError('invalid', `The backup is damaged, and nothing is restored. ${found.faults[0]}`);
      await backup.copyInto(store, onProgress);
      return found;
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

/** Makes a new name durable. Some systems cannot open a folder, and need not. */
async function syncFolder(path: string): Promise<void> {
  const folder = await open(path).catch(() => undefined);
  await folder?.sync().catch(() => undefined);
  await folder?.close();
}
