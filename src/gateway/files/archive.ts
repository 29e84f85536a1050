import { createHash } from 'node:crypto';
import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import { GatewayError } from '../../model/errors.js';
import type { FileSource } from './file-source.js';

const PART = 1024 * 1024;
/** Node has four threads for such work, and the store's statements need them too. */
const PARTS_UNDER_WAY = 2;
/** A file that is larger than this when compressed is compressed again as it is stored, and not held. */
const MAX_HELD = 96 * 1024 * 1024;

/** A file's hash, and its compressed parts. */
export interface Archived {
  readonly sha256: string;
  parts(): AsyncIterable<Buffer> | Iterable<Buffer>;
}

/** Hashes and compresses a file while a reader is reading it. The compression runs on other threads. */
export class Archive implements AsyncIterable<Buffer> {
  private readonly source: AsyncIterator<Buffer>;
  private readonly hash = createHash('sha256');
  private parts: Promise<Buffer>[] | undefined;
  private heldBytes = 0;

  constructor(
    private readonly file: FileSource,
    compresses: boolean,
  ) {
    this.source = inParts(file());
    this.parts = compresses ? [] : undefined;
  }

  /** A reader that gives up does not close the file, since all of it is kept. */
  [Symbol.asyncIterator](): AsyncIterator<Buffer> {
    return { next: () => this.next() };
  }

  /** Reads what the reader has left. */
  async finish(): Promise<Archived> {
    while (!(await this.next()).done);
    const [sha256, held] = [this.hash.digest('hex'), this.parts && (await Promise.all(this.parts))];
    return { sha256, parts: () => held ?? compressedAgain(this.file, sha256) };
  }

  private async next(): Promise<IteratorResult<Buffer>> {
    const result = await this.source.next();
    if (result.done) return result;
    this.hash.update(result.value);
    this.parts?.push(compress(result.value));
    this.heldBytes += (await this.parts?.at(-1 - PARTS_UNDER_WAY))?.length ?? 0;
    if (this.heldBytes > MAX_HELD) this.parts = undefined;
    return result;
  }
}

/** The file whose parts these are. */
export async function* unarchive(parts: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  for await (const part of parts) yield await promisify(gunzip)(part, { chunkSize: PART });
}

async function* compressedAgain(file: FileSource, sha256: string): AsyncGenerator<Buffer> {
  const hash = createHash('sha256');
  for await (const part of inParts(file())) {
    hash.update(part);
    yield compress(part);
  }
  if (hash.digest('hex') !== sha256)
    throw new GatewayError('conflict', 'The file changed while it was being read. Send it again.');
}

async function compress(part: Buffer): Promise<Buffer> {
  // A large output buffer saves trips to the other thread. The copy lets go of its unused end.
  return Buffer.from(await promisify(gzip)(part, { level: 1, chunkSize: Math.max(1024, part.length >> 2) }));
}

async function* inParts(bytes: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let [waiting, size] = [[] as Buffer[], 0];
  for await (const chunk of bytes) {
    waiting.push(chunk);
    if ((size += chunk.length) < PART) continue;
    yield waiting.length === 1 ? chunk : Buffer.concat(waiting);
    [waiting, size] = [[], 0];
  }
  if (size > 0) yield Buffer.concat(waiting);
}
