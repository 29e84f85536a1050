import { createHash } from 'node:crypto';
import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';

const PART = 1024 * 1024;
const PARTS_UNDER_WAY = 4;

/** Hashes and compresses a file while a reader is reading it. The compression runs on other threads. */
export class Archive implements AsyncIterable<Buffer> {
  private readonly source: AsyncIterator<Buffer>;
  private readonly hash = createHash('sha256');
  private readonly parts: Promise<Buffer>[] = [];
  private waiting: Buffer[] = [];
  private waitingBytes = 0;

  constructor(
    bytes: AsyncIterable<Buffer>,
    private readonly compresses: boolean,
  ) {
    this.source = bytes[Symbol.asyncIterator]();
  }

  /** A reader that gives up does not close the file, since all of it is kept. */
  [Symbol.asyncIterator](): AsyncIterator<Buffer> {
    return { next: () => this.next() };
  }

  /** Reads what the reader has left. */
  async finish(): Promise<{ sha256: string; parts: Buffer[] }> {
    while (!(await this.next()).done);
    if (this.waitingBytes > 0) this.compress();
    return { sha256: this.hash.digest('hex'), parts: await Promise.all(this.parts) };
  }

  private async next(): Promise<IteratorResult<Buffer>> {
    const result = await this.source.next();
    if (result.done) return result;
    this.hash.update(result.value);
    if (this.compresses) {
      this.waiting.push(result.value);
      if ((this.waitingBytes += result.value.length) >= PART) this.compress();
      await this.parts.at(-PARTS_UNDER_WAY);
    }
    return result;
  }

  private compress(): void {
    const part = this.waiting.length === 1 ? this.waiting[0]! : Buffer.concat(this.waiting);
    // One output buffer for the whole part saves trips to the other thread. The copy lets go of its unused end.
    this.parts.push(
      promisify(gzip)(part, { level: 1, chunkSize: Math.max(1024, part.length >> 2) }).then((packed) =>
        Buffer.from(packed),
      ),
    );
    [this.waiting, this.waitingBytes] = [[], 0];
  }
}

/** The file whose parts these are. */
export async function* unarchive(parts: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  for await (const part of parts) yield await promisify(gunzip)(part);
}
