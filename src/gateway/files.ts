import { createReadStream, createWriteStream } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { Refusal } from '../model/errors.js';
import { citeLimit, type Limits } from '../model/limits.js';

/** Gives a file's bytes from the start, each time that it is called. */
export type FileSource = () => AsyncIterable<Buffer>;

export type SizeLimit = 'transmission-bytes' | 'structure-bytes';

export function fileAt(path: string): FileSource {
  return () => createReadStream(path, { highWaterMark: 1024 * 1024 });
}

export function tooLarge(limits: Limits, name: SizeLimit): Refusal {
  return new Refusal('too-large', `The file is larger than ${citeLimit(limits, name)}. Send it in parts.`);
}

/** Passes bytes on until there are too many. */
export async function* limited(bytes: AsyncIterable<Buffer>, limits: Limits, name: SizeLimit): AsyncGenerator<Buffer> {
  let size = 0;
  for await (const chunk of bytes) {
    if ((size += chunk.length) > limits[name]) throw tooLarge(limits, name);
    yield chunk;
  }
}

/** Gives `work` the path of a file that only this user can read, and removes the file afterwards. */
export async function withScratchFile<T>(work: (path: string) => Promise<T>): Promise<T> {
  const folder = await mkdtemp(join(tmpdir(), 'sdmx-gateway-'));
  try {
    return await work(join(folder, 'file'));
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** Saves a stream that can be read only once, so that a slow sender holds up nobody else. */
export async function spool(
  bytes: AsyncIterable<Buffer>,
  path: string,
  limits: Limits,
  most: SizeLimit,
): Promise<void> {
  await pipeline(limited(bytes, limits, most), createWriteStream(path));
}
