import { randomUUID } from 'node:crypto';
import { read, rmSync } from 'node:fs';
import { mkdtemp, open, rm, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { limited, type Limits, type SizeLimit } from '../../model/limits.js';

/** Gives a file's bytes from the start, each time that it is called. */
export type FileSource = () => AsyncIterable<Buffer>;

const CHUNK = 1024 * 1024;

export function fileAt(path: string): FileSource {
  return async function* () {
    const handle = await open(path);
    try {
      yield* openFile(handle.fd)();
    } finally {
      await handle.close();
    }
  };
}

/** A file that is open already. Any thread of the process can read it by its descriptor. */
export function openFile(descriptor: number): FileSource {
  const chunkAt = async (position: number): Promise<Buffer> => {
    const { buffer, bytesRead } = await promisify(read)(descriptor, Buffer.allocUnsafe(CHUNK), 0, CHUNK, position);
    return buffer.subarray(0, bytesRead);
  };
  return async function* () {
    // The next chunk is read while the caller works on this one.
    let ahead = chunkAt(0);
    try {
      for (let position = 0, chunk; (chunk = await ahead).length > 0;) {
        (ahead = chunkAt((position += chunk.length))).catch(() => undefined);
        yield chunk;
      }
    } finally {
      await ahead.catch(() => undefined);
    }
  };
}

/** Gives `work` a file without a name, so that nothing confidential is left behind even if the process is killed. */
export async function withSpool<T>(work: (spool: FileHandle) => Promise<T>): Promise<T> {
  const path = join(tmpdir(), `sdmx-gateway-${randomUUID()}`);
  const handle = await open(path, 'wx+', 0o600);
  try {
    await rm(path);
    return await work(handle);
  } finally {
    await handle.close();
  }
}

/** Saves a stream that can be read only once, so that a slow sender holds up nobody else. */
export async function fill(
  spool: FileHandle,
  bytes: AsyncIterable<Buffer>,
  limits: Limits,
  most: SizeLimit,
): Promise<void> {
  for await (const chunk of limited(bytes, limits, most)) await spool.appendFile(chunk);
}

/** Gives `work` a path in a folder that only this user can read, and removes that afterwards. */
export async function withScratchPath<T>(work: (path: string) => Promise<T>): Promise<T> {
  const folder = await mkdtemp(join(tmpdir(), 'sdmx-gateway-'));
  return removingAfter([folder], () => work(join(folder, 'file')));
}

/** Removes files when `work` ends, also where a signal ends the process first: they hold confidential values. */
export async function removingAfter<T>(paths: readonly string[], work: () => Promise<T>): Promise<T> {
  const remove = (): void => {
    process.off('SIGINT', interrupt).off('SIGTERM', interrupt);
    for (const path of paths) rmSync(path, { recursive: true, force: true });
  };
  const interrupt = (signal: NodeJS.Signals): void => {
    remove();
    process.kill(process.pid, signal);
  };
  process.on('SIGINT', interrupt).on('SIGTERM', interrupt);
  try {
    return await work();
  } finally {
    remove();
  }
}
