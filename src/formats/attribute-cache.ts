import type { FlowSink, SentAttributes } from '../model/sink.js';

const MOST_KEPT = 20_000;

/** Has a sink check each combination of attributes once. Most files have few, on very many observations. */
export function attributeCache(sink: FlowSink): (sent: readonly (readonly [string, string])[]) => SentAttributes {
  const known = new Map<string, SentAttributes>();
  return (sent) => {
    let signature = '';
    for (const [id, text] of sent) signature += `${id}=${text.length}:${text}`;
    let attributes = known.get(signature);
    if (!attributes) {
      if (known.size >= MOST_KEPT) known.clear();
      known.set(signature, (attributes = sink.attributes(sent)));
    }
    return attributes;
  };
}
