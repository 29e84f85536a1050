/*
 * Turns each kind of input into a file of known size that can be read more than once. That is needed because `send`
 * repeats an upload that has failed, and because a table is parsed again if a late cell shows its decimal mark.
 *
 * Bytes and regular files are read where they are. A stream, such as `() => process.stdin`, is first copied to a
 * temporary file that has no name.
 */
import { createReadStream } from 'node:fs';
import { access, constants, open, stat, type FileHandle } from 'node:fs/promises';
import { Readable } from 'node:stream';
import { fillSpool, withSpool, type FileSource } from '../gateway/files/file-source.js';
import { GatewayError, ParseError } from '../model/errors.js';
import { tooLargeError, type Limits } from '../model/limits.js';
import { checkAborted, untilAborted } from './abort.js';
import { isAsyncIterable, isBytes } from './check-arguments.js';
import type { Input, InputOptions } from './options.js';

const CHUNK_BYTES = 1024 * 1024;

/** How an input is read. An input that is larger than the limit `transmission-bytes` is refused. */
export interface OpenOptions extends Pick<InputOptions, 'signal' | 'onProgress'> {
  readonly limits: Limits;
}

/** Returns up to `length` bytes of a file, from `position` on. */
type ReadAt = (position: number, length: number) => Promise<Buffer>;

/**
 * Opens an input for as long as `work` runs. Whatever was opened is closed before this returns or throws, even if
 * `work` has stopped reading halfway. An abort makes this throw at once, and makes every further read fail.
 */
export async function withOpenInput<T>(
  input: Input,
  options: OpenOptions,
  work: (file: FileSource, size: number) => Promise<T>,
): Promise<T> {
  const { limits, signal } = options;
  signal?.throwIfAborted();
  const runOn = (readAt: ReadAt, size: number): Promise<T> => {
    if (size > limits['transmission-bytes']) throw tooLargeError(limits, 'transmission-bytes');
    const file: FileSource = () => readChunks(readAt, size, options);
    return untilAborted(work(file, size), signal);
  };
  const runOnFile = async (handle: FileHandle): Promise<T> => runOn(readerOf(handle), (await handle.stat()).size);
  const runOnCopy = (openStream: () => unknown): Promise<T> =>
    withSpool(async (spool) => {
      await copyStream(openStream(), spool, options);
      return runOnFile(spool);
    });

  if (typeof input === 'function') return runOnCopy(input);
  if (isBytes(input)) {
    const bytes = Buffer.from(input.buffer, input.byteOffset, input.length);
    return runOn((position, length) => Promise.resolve(bytes.subarray(position, position + length)), bytes.length);
  }
  const { isRegularFile } = await checkReadable(input.path);
  if (!isRegularFile) return runOnCopy(() => createReadStream(input.path));
  const handle = await open(input.path);
  try {
    return await runOnFile(handle);
  } finally {
    await handle.close();
  }
}

/** Throws a GatewayError that names the path unless it can be read. A pipe can be read, but is no regular file. */
export async function checkReadable(path: string): Promise<{ isRegularFile: boolean }> {
  const stats = await access(path, constants.R_OK).then(
    () => stat(path),
    ({ code }: NodeJS.ErrnoException) => {
      const reason = code === 'ENOENT' ? 'there is no such file' : `the file cannot be read (${code})`;
      throw new GatewayError('not-found', `${path}: ${reason}.`);
    },
  );
  if (stats.isDirectory()) throw new GatewayError('invalid', `${path} is a folder. Give a file.`);
  return { isRegularFile: stats.isFile() };
}

/** Returns the path of an input, or undefined if the input is bytes or a function. */
export function pathOf(input: Input): string | undefined {
  return typeof input === 'function' || isBytes(input) ? undefined : input.path;
}

/** Turns a ParseError into an error whose message begins with `FILE:LINE:`. Any other error is returned as it is. */
export function locateParseError(error: unknown, fileName: string): unknown {
  if (!(error instanceof ParseError)) return error;
  const place = error.line === undefined ? fileName : `${fileName}:${error.line}`;
  return new GatewayError('invalid', `${place}: ${error.message}`, { cause: error });
}

/**
 * Reads through the handle, and not by its descriptor. After an abort the handle is closed while a parser may still ask
 * for more, and the number of the descriptor may by then belong to another file.
 */
function readerOf(handle: FileHandle): ReadAt {
  return async (position, length) => {
    const { buffer, bytesRead } = await handle.read(Buffer.allocUnsafe(length), 0, length, position);
    return buffer.subarray(0, bytesRead);
  };
}

/** Yields a file from its start. Each chunk is read while the caller works on the one before it. */
async function* readChunks(readAt: ReadAt, size: number, { signal, onProgress }: OpenOptions): AsyncGenerator<Buffer> {
  const startReading = (position: number): Promise<Buffer> | undefined => {
    if (position === size) return undefined;
    const chunk = readAt(position, Math.min(CHUNK_BYTES, size - position));
    // If the caller stops early, nothing awaits this chunk, and its failure must not be an unhandled rejection.
    chunk.catch(() => undefined);
    return chunk;
  };
  let position = 0;
  let nextChunk = startReading(position);
  while (nextChunk) {
    const chunk = await nextChunk;
    await checkAborted(signal);
    if (chunk.length === 0) throw new GatewayError('conflict', 'The file changed while it was being read.');
    position += chunk.length;
    nextChunk = startReading(position);
    yield chunk;
    onProgress?.(position, size);
  }
}

/** Copies what an input function has returned into a file, and ends the stream if the copy stops early. */
async function copyStream(returned: unknown, spool: FileHandle, { limits, signal }: OpenOptions): Promise<void> {
  if (!isAsyncIterable(returned))
    throw new GatewayError('invalid', 'An input function must return an async iterable of bytes, such as a stream.');
  // A stream that waits for data does not answer its iterator's `return`, so only `destroy` can end it. A web stream
  // has no such method, and gets one by being wrapped.
  const stream = returned instanceof ReadableStream ? Readable.fromWeb(returned, { objectMode: true }) : returned;
  try {
    await untilAborted(fillSpool(spool, joinChunks(stream, signal), limits, 'transmission-bytes'), signal);
  } catch (error) {
    (stream as Partial<Readable>).destroy?.();
    throw error;
  }
}

/** Joins a stream's chunks into large ones, so that a stream of single lines does not cost a write for each line. */
async function* joinChunks(stream: AsyncIterable<unknown>, signal: AbortSignal | undefined): AsyncGenerator<Buffer> {
  let chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of stream) {
    signal?.throwIfAborted();
    if (!isBytes(chunk))
      throw new GatewayError('invalid', 'An input function must yield Uint8Arrays. Give its stream no text encoding.');
    // The chunk is copied, because its producer may fill the same buffer again.
    chunks.push(Buffer.from(chunk));
    length += chunk.length;
    if (length < CHUNK_BYTES) continue;
    yield Buffer.concat(chunks);
    chunks = [];
    length = 0;
  }
  yield Buffer.concat(chunks);
}
