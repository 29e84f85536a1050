import { buffer } from 'node:stream/consumers';
import type { Request } from 'express';
import { GatewayError } from '../../model/errors.js';
import { citeLimit, type Limits } from '../../model/limits.js';

/** The reason in a body: a JSON object or a form, whatever the Content-Type says. */
export async function reasonIn(request: Request, limits: Limits): Promise<string | undefined> {
  async function* bounded(): AsyncGenerator<Buffer> {
    let size = 0;
    for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
      if ((size += chunk.length) > limits['field-bytes'])
        throw new GatewayError('too-large', `The reason is longer than ${citeLimit(limits, 'field-bytes')}.`);
      yield chunk;
    }
  }
  const text = (await buffer(bounded()).finally(() => request.resume())).toString().trim();
  const fields = fieldsOf(text);
  if (
    fields &&
    Object.entries(fields).every(([name, value]) => name === 'reason' && (value === null || typeof value === 'string'))
  ) {
    return (fields.reason as string | null | undefined) ?? undefined;
  }
  throw new GatewayError('invalid', 'The body must be empty, {"reason": "…"}, or the form reason=….');
}

function fieldsOf(text: string): Record<string, unknown> | undefined {
  try {
    return text.startsWith('{')
      ? (JSON.parse(text) as Record<string, unknown>)
      : Object.fromEntries(new URLSearchParams(text));
  } catch {
    return undefined;
  }
}
