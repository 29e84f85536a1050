import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const pending = [];

/** Runs `undo` when the current test ends, the latest first. */
export function afterTest(undo) {
  pending.push(undo);
}

export async function cleanUp() {
  while (pending.length > 0) await pending.pop()();
}

export function aFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'sdmx-test-'));
  afterTest(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function aFile(content, name = 'data.csv', folder = aFolder()) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}
