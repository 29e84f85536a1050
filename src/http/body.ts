import { createHash } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Request, Response } from 'express';
import { callerOf } from './authentication.js';

/** A body up to this size is sent in one piece, with its length. */
const SMALL = 64 * 1024;

/**
 * Gives a response its ETag, and answers 304 if the caller has that one. The tag covers the reader, so no cache can mix
 * views up. There is no Last-Modified: its whole seconds would make a 304 stale after two commits in one.
 */
export function answerIfUnchanged(request: Request, response: Response, ...facts: string[]): boolean {
  const { role, areas, flows } = callerOf(response);
  const tag = `"${createHash('sha256')
    .update(JSON.stringify([request.url, request.headers['accept-language'], role, areas, flows, facts]))
    .digest('base64url')
    .slice(0, 27)}"`;
  // Weak, because the header of a message has the time at which it was prepared.
  response
    .setHeader('ETag', `W/${tag}`)
    .setHeader('Cache-Control', 'private, no-cache')
    .vary('Accept, Accept-Language, Authorization, Accept-Encoding');
  if (!request.headers['if-none-match']?.includes(tag)) return false;
  response.status(304).end();
  return true;
}

/** Streams a body with backpressure, and stops reading it when the client goes away. */
export async function sendBody(
  response: Response,
  contentType: string,
  body: AsyncIterable<string | Buffer> | Iterable<string>,
): Promise<void> {
  // Express's own setter adds a charset, which sdmx-rest rejects.
  response.setHeader('Content-Type', contentType);
  if (response.req.method === 'HEAD') return void response.end();
  let wake: (() => void) | undefined;
  let held: (string | Buffer)[] | undefined = [];
  let size = 0;
  // Text goes to the socket as it is: buffers made of it would pile up until the next collection.
  for await (const piece of body) {
    if (held) {
      held.push(piece);
      if ((size += piece.length) < SMALL) continue;
      response.on('drain', () => wake?.()).on('close', () => wake?.());
    }
    const hasRoom = response.write(held ? joined(held) : piece);
    held = undefined;
    if (!hasRoom && !response.destroyed) await new Promise<void>((resolve) => (wake = resolve));
    // A fast client would otherwise leave no turn to other requests, or to the statements for the next batch.
    await nextTurn();
    if (response.destroyed) return;
  }
  const whole = held && joined(held);
  if (whole) response.setHeader('Content-Length', whole.length);
  response.end(whole);
}

function joined(pieces: readonly (string | Buffer)[]): Buffer {
  return Buffer.concat(pieces.map((piece) => (typeof piece === 'string' ? Buffer.from(piece) : piece)));
}
