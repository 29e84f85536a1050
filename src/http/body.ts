import { createHash } from 'node:crypto';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Request, Response } from 'express';
import { callerOf } from './authentication.js';

/** A body below this size is sent in one piece, with a Content-Length. A larger body is streamed. */
const MIN_STREAMED_SIZE = 64 * 1024;

/**
 * Sets the ETag of a response. If the client already has that version, answers 304 and returns true.
 *
 * The ETag is a hash of the URL, the languages, the caller's rights and `contentIds`, which are whatever else decides
 * the content. Because it covers the rights, no cache can give one caller's view to another. There is no Last-Modified
 * header: it has whole seconds, so a 304 could be stale after two commits in one second.
 */
export function answerIfUnchanged(request: Request, response: Response, ...contentIds: string[]): boolean {
  const { role, areas, flows } = callerOf(response);
  const tag = `"${createHash('sha256')
    .update(JSON.stringify([request.url, request.headers['accept-language'], role, areas, flows, contentIds]))
    .digest('base64url')
    .slice(0, 27)}"`;
  // The ETag is weak because the bytes differ each time: an SDMX message says when it was prepared.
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
  // Express's own setter would add a charset, and the client library sdmx-rest rejects a media type that has one.
  response.setHeader('Content-Type', contentType);
  if (response.req.method === 'HEAD') return void response.end();
  let resume: (() => void) | undefined;
  // The first chunks are buffered until it is clear whether the body is small. This is undefined once streaming starts.
  let buffered: (string | Buffer)[] | undefined = [];
  let size = 0;
  // Strings are streamed as they are. Buffers made from them would pile up until the next garbage collection.
  for await (const chunk of body) {
    if (buffered) {
      buffered.push(chunk);
      size += chunk.length;
      if (size < MIN_STREAMED_SIZE) continue;
      response.on('drain', () => resume?.()).on('close', () => resume?.());
    }
    const hasRoom = response.write(buffered ? concatenate(buffered) : chunk);
    buffered = undefined;
    if (!hasRoom && !response.destroyed) await new Promise<void>((resolve) => (resume = resolve));
    // This yields to the event loop. A fast client would otherwise hold up other requests, and the reads from the store
    // for this response's next batch.
    await nextTurn();
    if (response.destroyed) return;
  }
  const wholeBody = buffered && concatenate(buffered);
  if (wholeBody) response.setHeader('Content-Length', wholeBody.length);
  response.end(wholeBody);
}

function concatenate(chunks: readonly (string | Buffer)[]): Buffer {
  return Buffer.concat(chunks.map((chunk) => (typeof chunk === 'string' ? Buffer.from(chunk) : chunk)));
}
