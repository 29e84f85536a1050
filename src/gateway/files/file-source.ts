import { randomUUID } from 'node:crypto';
import { read, rmSync } from 'node:fs';
import { mkdtemp, open, rm, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { enforceSizeLimit, type Limits, type SizeLimit } from '../../model/limits.js';

/** A file that can be read more than once. Each call streams its bytes from the start. */
export type FileSource = () => AsyncIterable<Buffer>;

const CHUNK_BYTES = 1024 * 1024;

/** Returns the file at a path as a source. Each reading opens the file, and closes it at the end. */
export function fileAt(path: string): FileSource {
  return async function* () {
    const handle = await open(path);
    try {
      yield* fileByDescriptor(handle.fd)();
    } finally {
      await handle.close();
    }
  };
}

/**
 * Returns a file that is already open as a source, and never closes it. A descriptor is valid in every thread of the
 * process, so this is how the job thread reads an upload that the main thread has saved.
 */
export function fileByDescriptor(descriptor: number): FileSource {
  const readChunk = async (position: number): Promise<Buffer> => {
    const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
    const { bytesRead } = await promisify(read)(descriptor, buffer, 0, CHUNK_BYTES, position);
    return buffer.subarray(0, bytesRead);
  };
  return async function* () {
    let position = 0;
    let pending = readChunk(position);
    try {
      for (let chunk = await pending; chunk.length > 0; chunk = await pending) {
        // The next chunk is read while this one is being used. If that read fails, the error must wait until the chunk
        // is awaited, and must not be an unhandled rejection before then.
        position += chunk.length;
        pending = readChunk(position);
        pending.catch(() => undefined);
        yield chunk;
      }
    } finally {
      // The descriptor's owner may close it once the iteration has ended, so no read may still be running.
      await pending.catch(() => undefined);
    }
  };
}

/**
 * Runs `work` with an empty temporary file, a spool. The file is unlinked as soon as it is open, so no confidential
 * data are left on disk even if the process is killed.
 */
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

/**
 * Saves a stream, such as an upload, in a spool, and throws if it is over the size limit. The data can then be read
 * more than once, and a slow sender holds up nobody else, because the work starts only when all has arrived.
 */
export async function fillSpool(
  spool: FileHandle,
  bytes: AsyncIterable<Buffer>,
  limits: Limits,
  sizeLimit: SizeLimit,
): Promise<void> {
  for await (const chunk of enforceSizeLimit(bytes, limits, sizeLimit)) await spool.appendFile(chunk);
}

/** Runs `work` with a path in a new folder that only this user can read, and removes the folder afterwards. */
export async function withScratchPath<T>(work: (path: string) => Promise<T>): Promise<T> {
  const folder = await mkdtemp(join(tmpdir(), 'sdmx-gateway-'));
  return withTemporaryFiles([folder], () => work(join(folder, 'file')));
}

/**
 * Runs `work`, and then removes some files or folders. They hold confidential values, so they are also removed if
 * SIGINT or SIGTERM ends the process first.
 */
export async function withTemporaryFiles<T>(paths: readonly string[], work: () => Promise<T>): Promise<T> {
  const cleanUp = (): void => {
    process.off('SIGINT', onSignal).off('SIGTERM', onSignal);
    for (const path of paths) rmSync(path, { recursive: true, force: true });
  };
  const onSignal = (signal: NodeJS.Signals): void => {
    cleanUp();
    // This handler is now removed, so sending the signal again ends the process in the usual way.
    process.kill(process.pid, signal);
  };
  process.on('SIGINT', onSignal).on('SIGTERM', onSignal);
  try {
    return await work();
  } finally {
    cleanUp();
  }
}
