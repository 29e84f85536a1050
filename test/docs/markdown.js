// Reads the repository's Markdown pages with Prettier's parser, so that the tests see what a reader sees.

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parsers } from 'prettier/plugins/markdown';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** The address that the pages use for a gateway on the reader's own machine. */
const PAGE_ADDRESS = 'http://127.0.0.1:8080';

/** Returns every node of a page's syntax tree, in reading order. The page's path is relative to the repository. */
export async function readNodes(page) {
  return flatten(await parsers.markdown.parse(readFileSync(join(ROOT, page), 'utf8')));
}

/** Returns a node and all the nodes inside it. */
export function flatten(node) {
  return [node, ...(node.children ?? []).flatMap(flatten)];
}

/**
 * Returns a page's code blocks in one language, each as `{ code, line, output }`. `output` is what the page says that
 * the block prints. It is the next code block, if that one is marked `text`.
 */
export async function readExamples(page, language) {
  const blocks = (await readNodes(page)).filter(({ type }) => type === 'code');
  return blocks.flatMap((block, index) => {
    if (block.lang !== language) return [];
    const next = blocks[index + 1];
    const output = next?.lang === 'text' ? next.value : undefined;
    return [{ code: block.value, line: block.position.start.line, output }];
  });
}

/** Points an example at the test's own server. An example that names any other address fails before it is run. */
export function pointAt(url, code) {
  assert.doesNotMatch(code.replaceAll(PAGE_ADDRESS, ''), /https?:\/\//, `An example may only call ${PAGE_ADDRESS}.`);
  return code.replaceAll(PAGE_ADDRESS, url);
}
