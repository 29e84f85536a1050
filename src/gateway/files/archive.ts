/*
 * Prepares a transmission's file for the store, which keeps every file as it was received. The file is hashed and
 * compressed while its format's reader parses it, so it is usually read only once. For example, a file of 5 MiB becomes
 * its SHA-256 and about five gzip parts, each of which is stored and decompressed on its own.
 */
import { createHash } from 'node:crypto';
import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import { GatewayError } from '../../model/errors.js';
import type { FileSource } from './file-source.js';

/** The bytes of a file are gathered into parts of at least this size before they are compressed. */
const PART_BYTES = 1024 * 1024;
/** How far compression may lag behind reading. Node's pool has four threads, which the store's statements share. */
const MAX_PARTS_IN_PROGRESS = 2;
/**
 * The most compressed bytes that are kept in memory. The parts of a larger file are dropped, and the file is read and
 * compressed a second time when it is stored.
 */
const MAX_BUFFERED_BYTES = 96 * 1024 * 1024;

/** A file that is ready to be stored: its hash, and its compressed parts in order. */
export interface ArchivedFile {
  readonly sha256: string;
  parts(): AsyncIterable<Buffer> | Iterable<Buffer>;
}

/** Passes a file's bytes on to whoever iterates it, and hashes and compresses them. Compression uses other threads. */
export class FileArchiver implements AsyncIterable<Buffer> {
  private readonly source: AsyncIterator<Buffer>;
  private readonly hash = createHash('sha256');
  /** The compressed parts so far. It is undefined if they are not being kept in memory. */
  private parts: Promise<Buffer>[] | undefined;
  private bufferedBytes = 0;

  /** Pass false for `shouldCompress` if the file will not be stored, as in a dry run. It is still hashed. */
  constructor(
    private readonly file: FileSource,
    shouldCompress: boolean,
  ) {
    this.source = gatherIntoParts(file());
    this.parts = shouldCompress ? [] : undefined;
  }

  /**
   * The iterator has no `return` method, so a parser that stops early does not close the file. A rejected file is kept
   * whole too, and `finish` must be able to read the rest.
   */
  [Symbol.asyncIterator](): AsyncIterator<Buffer> {
    return { next: () => this.next() };
  }

  /** Reads any bytes that the parser has left, and returns the hash and the parts of the whole file. */
  async finish(): Promise<ArchivedFile> {
    while (!(await this.next()).done);
    const sha256 = this.hash.digest('hex');
    const buffered = this.parts && (await Promise.all(this.parts));
    return { sha256, parts: () => buffered ?? compressAgain(this.file, sha256) };
  }

  private async next(): Promise<IteratorResult<Buffer>> {
    const result = await this.source.next();
    if (result.done) return result;
    this.hash.update(result.value);
    this.parts?.push(compress(result.value));
    // Waiting for an earlier part keeps the reading from running ahead of the compression.
    this.bufferedBytes += (await this.parts?.at(-1 - MAX_PARTS_IN_PROGRESS))?.length ?? 0;
    if (this.bufferedBytes > MAX_BUFFERED_BYTES) this.parts = undefined;
    return result;
  }
}

/** Decompresses the stored parts of a file, and so yields the bytes that were received. */
export async function* unarchive(parts: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  for await (const part of parts) yield await promisify(gunzip)(part, { chunkSize: PART_BYTES });
}

/** Reads a file a second time and yields its compressed parts. Throws at the end if its hash has changed meanwhile. */
async function* compressAgain(file: FileSource, sha256: string): AsyncGenerator<Buffer> {
  const hash = createHash('sha256');
  for await (const part of gatherIntoParts(file())) {
    hash.update(part);
    yield compress(part);
  }
  if (hash.digest('hex') !== sha256)
    throw new GatewayError('conflict', 'The file changed while it was being read. Send it again.');
}

async function compress(part: Buffer): Promise<Buffer> {
  // A large output buffer saves round trips to the compressing thread. The result is then copied, so that the unused
  // end of that buffer can be freed.
  return Buffer.from(await promisify(gzip)(part, { level: 1, chunkSize: Math.max(1024, part.length >> 2) }));
}

/** Joins chunks of any size into parts of at least `PART_BYTES`. Only the last part may be smaller. */
async function* gatherIntoParts(bytes: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of bytes) {
    chunks.push(chunk);
    size += chunk.length;
    if (size < PART_BYTES) continue;
    yield chunks.length === 1 ? chunk : Buffer.concat(chunks);
    chunks = [];
    size = 0;
  }
  if (size > 0) yield Buffer.concat(chunks);
}
