import type { RequestHandler, Response } from 'express';
import { authenticate } from '../gateway/accounts.js';
import { Refusal } from '../model/errors.js';
import { audience, type Reader } from '../model/reader.js';
import type { Context } from './context.js';

/** Finds out who calls. A token that does not work is refused on every route: it never falls back to the public view. */
export function authentication({ gateway }: Context): RequestHandler {
  return async (request, response, next) => {
    const { authorization } = request.headers;
    response.locals.reader =
      authorization === undefined ? audience('public') : await authenticate(gateway, tokenIn(authorization));
    next();
  };
}

export function readerOf(response: Response): Reader {
  return response.locals.reader as Reader;
}

/** The caller, if it may read data at all. */
export function dataReaderOf(response: Response, { isPublic }: Context): Reader {
  const reader = readerOf(response);
  if (reader.role !== 'public' || isPublic) return reader;
  throw new Refusal(
    'unauthenticated',
    'Data need a token here. Send it as "Authorization: Bearer TOKEN", or as the password of Basic.',
  );
}

function tokenIn(authorization: string): string {
  const [, scheme = '', credentials = ''] = /^(\w+) +(\S+)$/.exec(authorization.trim()) ?? [];
  if (scheme.toLowerCase() === 'bearer') return credentials;
  if (scheme.toLowerCase() === 'basic')
    return Buffer.from(credentials, 'base64')
      .toString()
      .replace(/^[^:]*:/, '');
  throw new Refusal(
    'unauthenticated',
    'The Authorization header must be "Bearer TOKEN", or Basic with the token as the password.',
  );
}
