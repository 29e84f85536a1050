import assert from 'node:assert/strict';
import { existsSync, readdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { flatten, readNodes, ROOT } from './markdown.js';

const SKIPPED_FOLDERS = ['.git', 'node_modules', 'dist'];

/** Returns the Markdown files in a folder and below it, as paths relative to the repository. */
function listPages(folder = '.') {
  return readdirSync(join(ROOT, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) return SKIPPED_FOLDERS.includes(entry.name) ? [] : listPages(path);
    return path.endsWith('.md') ? [path] : [];
  });
}

/** Returns the anchors of a page's headings as GitHub makes them. For example, "GESMES/TS" gives `gesmests`. */
async function listAnchors(page) {
  const headings = (await readNodes(page)).filter(({ type }) => type === 'heading');
  return headings.map((heading) =>
    flatten(heading)
      .map(({ value = '' }) => value)
      .join('')
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );
}

async function resolves(page, url) {
  const [path, anchor] = url.split('#');
  const target = path === '' ? page : join(dirname(page), decodeURI(path));
  if (!existsSync(join(ROOT, target))) return false;
  return anchor === undefined || (await listAnchors(target)).includes(anchor);
}

describe('the relative links and their anchors', () => {
  for (const page of listPages()) {
    it(`resolve in ${page}`, async () => {
      const broken = [];
      for (const { url, position } of await readNodes(page)) {
        const isRelative = url !== undefined && !/^[a-z]+:/i.test(url);
        if (isRelative && !(await resolves(page, url))) broken.push(`${page}:${position.start.line} ${url}`);
      }
      assert.deepEqual(broken, []);
    });
  }
});
