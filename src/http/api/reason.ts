import { buffer } from 'node:stream/consumers';
import type { Request } from 'express';
import * as z from 'zod';
import { GatewayError } from '../../model/errors.js';
import { citeLimit, type Limits } from '../../model/limits.js';
import type { Parameters } from '../parameters.js';

/** The query of a route that takes a reason. */
export const REASON_QUERY = z.object({
  reason: z.string().optional().describe('Is kept with the decision, or with the finding.'),
});

const REASON_BODY = z.strictObject({ reason: z.string().nullish() });

/**
 * Returns the reason that a caller gives for a decision or a finding: from the query, or else from the body. The body
 * may be a JSON object or a form, whatever its Content-Type says.
 */
export async function readReason(
  request: Request,
  query: Parameters<z.output<typeof REASON_QUERY>>,
  limits: Limits,
): Promise<string | undefined> {
  const reason = query.get('reason');
  if (reason !== undefined) return reason;
  const bytes = await buffer(readUpToLimit(request, limits)).finally(() => request.resume());
  const body = REASON_BODY.safeParse(parseFields(bytes.toString().trim()));
  if (body.success) return body.data.reason ?? undefined;
  throw new GatewayError('invalid', 'The body must be empty, {"reason": "…"}, or the form reason=….');
}

/** Reads the body, and throws if it is too long. The request stays open then, so that the error reaches the client. */
async function* readUpToLimit(request: Request, limits: Limits): AsyncGenerator<Buffer> {
  let size = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    size += chunk.length;
    if (size > limits['field-bytes'])
      throw new GatewayError('too-large', `The reason is longer than ${citeLimit(limits, 'field-bytes')}.`);
    yield chunk;
  }
}

/** Returns the members of a JSON object or the fields of a form, or undefined if the JSON is malformed. */
function parseFields(text: string): unknown {
  try {
    return text.startsWith('{') ? JSON.parse(text) : Object.fromEntries(new URLSearchParams(text));
  } catch {
    return undefined;
  }
}
