// What the tests of the library share.
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { aFile, aFolder } from '../support/cleanup.js';
import { run } from '../support/command.js';
import { fileOf } from '../support/files.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** Returns rows, or a text, as the bytes of a file. */
export const bytesOf = (content) => Buffer.from(fileOf(content));

/** Gathers all that an async iterable yields. */
export async function collect(iterable) {
  const items = [];
  for await (const item of iterable) items.push(item);
  return items;
}

/** Makes a folder in which the package is installed under its name, and nothing else is. */
export function aProject() {
  const folder = aFolder();
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/sdmx-gateway'));
  return folder;
}

/** Runs a user's program in a process and a folder of its own, and waits until the process ends by itself. */
export function runProgram(source, args = []) {
  const cwd = aProject();
  return run(args, { cwd, program: [process.execPath, aFile(source, 'program.mjs', cwd)] });
}
