import type { FlowSink, SentAttributes } from '../model/transmissions/sink.js';

type Pairs = readonly (readonly [string, string])[];

const MAX_KEPT = 20_000;

/** Has a sink check each combination of attributes once. Most files have few, on very many observations. */
export function attributeCache(sink: FlowSink): (sent: Pairs) => SentAttributes {
  const known = new Map<string, SentAttributes>();
  let last: { sent: Pairs; attributes: SentAttributes } | undefined;
  return (sent) => {
    if (last && areSame(sent, last.sent)) return last.attributes;
    let signature = '';
    for (const [id, text] of sent) signature += `${id}=${text.length}:${text}`;
    let attributes = known.get(signature);
    if (!attributes) {
      if (known.size >= MAX_KEPT) known.clear();
      known.set(signature, (attributes = sink.attributes(sent)));
    }
    last = { sent, attributes };
    return attributes;
  };
}

function areSame(a: Pairs, b: Pairs): boolean {
  if (a.length !== b.length) return false;
  for (let at = 0; at < a.length; at++) if (a[at]![0] !== b[at]![0] || a[at]![1] !== b[at]![1]) return false;
  return true;
}
