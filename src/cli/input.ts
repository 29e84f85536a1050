import { createReadStream } from 'node:fs';
import { access, constants, stat } from 'node:fs/promises';
import { fileAt, fill, openFile, withSpool, type FileSource } from '../gateway/files/file-source.js';
import type { Progress } from '../gateway/progress.js';
import { GatewayError, ParseError } from '../model/errors.js';
import { tooLarge, type Limits } from '../model/limits.js';
import { withProgress } from './progress.js';

/** Throws, naming the file, unless it can be read. Returns whether it can be read twice. */
export async function checkInput(name: string): Promise<boolean> {
  if (name === '-') return false;
  const found = await access(name, constants.R_OK).then(
    () => stat(name),
    (error: NodeJS.ErrnoException) => {
      throw new GatewayError(
        'not-found',
        `${name}: ${error.code === 'ENOENT' ? 'there is no such file' : `the file cannot be read (${error.code})`}.`,
      );
    },
  );
  if (found.isDirectory()) throw new GatewayError('invalid', `${name} is a folder. Give a file.`);
  return found.isFile();
}

/** Gives `work` a FILE argument, where `-` is standard input, shows how far it has been read, and names it in errors. */
export async function withInput<T>(
  name: string,
  limits: Limits,
  work: (file: FileSource, size: number) => Promise<T>,
  { quiet = false } = {},
): Promise<T> {
  const read = async (file: FileSource, size: number): Promise<T> => {
    if (size > limits['transmission-bytes']) throw tooLarge(limits, 'transmission-bytes');
    return quiet
      ? work(file, size)
      : withProgress(labelOf(name), (report) => work(reporting(file, size, report), size));
  };
  try {
    if (await checkInput(name)) return await read(fileAt(name), (await stat(name)).size);
    return await withSpool(async (spool) => {
      await fill(spool, name === '-' ? process.stdin : createReadStream(name), limits, 'transmission-bytes');
      return read(openFile(spool.fd), (await spool.stat()).size);
    });
  } catch (error) {
    if (!(error instanceof ParseError)) throw error;
    throw new GatewayError(
      'invalid',
      `${labelOf(name)}${error.line === undefined ? '' : `:${error.line}`}: ${error.message}`,
    );
  }
}

function reporting(file: FileSource, size: number, report: Progress): FileSource {
  return async function* () {
    let done = 0;
    for await (const chunk of file()) {
      yield chunk;
      report((done += chunk.length), size);
    }
  };
}

/** How messages name a FILE argument. */
export function labelOf(name: string): string {
  return name === '-' ? 'stdin' : name;
}
