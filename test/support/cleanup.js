import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const pending = [];

/** Runs `undo` when the current test ends. What was registered last is undone first. */
export function afterTest(undo) {
  pending.push(undo);
}

/** Runs what `afterTest` has registered. Mocha calls this after each test, and a property test after each run. */
export async function cleanUp() {
  while (pending.length > 0) await pending.pop()();
}

/** An empty folder that is removed when the test ends. */
export function aFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'sdmx-test-'));
  afterTest(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Writes a file that is removed when the test ends, and returns its path. */
export function aFile(content, name = 'data.csv', folder = aFolder()) {
  writeFileSync(join(folder, name), content);
  return join(folder, name);
}
