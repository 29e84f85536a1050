import { attributesOf } from '../model/block.js';
import type { Flow } from '../model/flow.js';
import { Key } from '../model/key.js';
import type { KeyPattern } from '../model/key-pattern.js';
import type { Series } from '../model/series.js';
import type { Blocks } from '../store/blocks.js';

/** Asking for keys that may not exist beats listing those that do, up to about this many. */
const MOST_GUESSED = 200;

/** The keys of the series that a pattern may select, in byte order. */
export async function keysMatching(blocks: Blocks, { label }: Flow, pattern: KeyPattern): Promise<string[]> {
  return (
    pattern.enumerate(MOST_GUESSED) ?? (await blocks.keys(label, pattern.prefix)).filter((key) => pattern.matches(key))
  );
}

/** Those of some series that exist at a commit, each with the attributes of its partial keys. They are unpacked one by one. */
export async function seriesAt(
  blocks: Blocks,
  flow: Flow,
  texts: readonly string[],
  commitId: number,
): Promise<Iterable<Series>> {
  const keys = texts.map((text) => Key.parse(text));
  const above = keys.map((key) => flow.structure.partialKeysOf(key).map(({ text }) => text));
  const stateOf = await blocks.statesAt(flow.label, [...texts, ...new Set(above.flat())], commitId);
  return (function* () {
    for (const [at, key] of keys.entries()) {
      const block = stateOf(key.text);
      if (!block.exists) continue;
      const attributes = above[at]!.reduce((all, text) => all.with(attributesOf(stateOf(text))), attributesOf(block));
      yield { key, attributes, observations: block.observations };
    }
  })();
}
