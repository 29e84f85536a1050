import type { FlowSink, SentAttributes } from '../model/transmissions/sink.js';

type AttributePairs = readonly (readonly [string, string])[];

/** Takes the attributes of a row as the file has them, and returns them as the sink has checked them. */
export type AttributeCache = (sent: AttributePairs) => SentAttributes;

const MAX_CACHED = 20_000;

/**
 * Wraps `sink.attributes` so that each combination of attribute values is checked only once. Most files repeat a few
 * combinations on very many observations.
 */
export function createAttributeCache(sink: FlowSink): AttributeCache {
  const cache = new Map<string, SentAttributes>();
  let last: { sent: AttributePairs; attributes: SentAttributes } | undefined;
  return (sent) => {
    if (last && areSame(sent, last.sent)) return last.attributes;
    let signature = '';
    for (const [id, text] of sent) signature += `${id}=${text.length}:${text}`;
    let attributes = cache.get(signature);
    if (!attributes) {
      if (cache.size >= MAX_CACHED) cache.clear();
      attributes = sink.attributes(sent);
      cache.set(signature, attributes);
    }
    last = { sent, attributes };
    return attributes;
  };
}

function areSame(a: AttributePairs, b: AttributePairs): boolean {
  if (a.length !== b.length) return false;
  for (let at = 0; at < a.length; at++) if (a[at]![0] !== b[at]![0] || a[at]![1] !== b[at]![1]) return false;
  return true;
}
