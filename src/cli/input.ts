import { createReadStream } from 'node:fs';
import { access, constants, stat } from 'node:fs/promises';
import { fileAt, spool, withScratchFile, type FileSource } from '../gateway/files.js';
import { Refusal, Unreadable } from '../model/errors.js';
import type { Limits } from '../model/limits.js';
import { withProgress } from './progress.js';

/** Throws, naming the file, unless it can be read. Returns whether it can be read twice. */
export async function checkInput(name: string): Promise<boolean> {
  if (name === '-') return false;
  const found = await access(name, constants.R_OK).then(
    () => stat(name),
    (error: NodeJS.ErrnoException) => {
      throw new Refusal(
        'not-found',
        `${name}: ${error.code === 'ENOENT' ? 'there is no such file' : `the file cannot be read (${error.code})`}.`,
      );
    },
  );
  if (found.isDirectory()) throw new Refusal('invalid', `${name} is a folder. Give a file.`);
  return found.isFile();
}

/** Gives `work` a FILE argument, where `-` is standard input, shows how far it has been read, and names it in errors. */
export async function withInput<T>(
  name: string,
  limits: Limits,
  work: (file: FileSource, size: number) => Promise<T>,
): Promise<T> {
  const read = async (path: string): Promise<T> => {
    const { size } = await stat(path);
    return withProgress(labelOf(name), (report) =>
      work(async function* () {
        let done = 0;
        for await (const chunk of fileAt(path)()) {
          yield chunk;
          report((done += chunk.length), size);
        }
      }, size),
    ).catch((error: unknown) => {
      if (!(error instanceof Unreadable)) throw error;
      throw new Refusal(
        'invalid',
        `${labelOf(name)}${error.line === undefined ? '' : `:${error.line}`}: ${error.message}`,
      );
    });
  };
  if (await checkInput(name)) return read(name);
  return withScratchFile(async (path) => {
    await spool(name === '-' ? process.stdin : createReadStream(name), path, limits, 'transmission-bytes');
    return read(path);
  });
}

/** How messages name a FILE argument. */
export function labelOf(name: string): string {
  return name === '-' ? 'stdin' : name;
}
