import type { RequestHandler, Response } from 'express';
import { accountOf, stateOf } from '../gateway/accounts.js';
import { Refusal } from '../model/errors.js';
import { citeLimit } from '../model/limits.js';
import { audience, type Reader } from '../model/reader.js';
import type { Context } from './context.js';
import { SignInLimit } from './sign-in-limit.js';

/** Finds out who calls. A token that does not work is refused on every route: it never falls back to the public view. */
export function authentication({ gateway, refusedSignIns }: Context): RequestHandler {
  const limit = new SignInLimit(gateway.limits['failed-sign-ins']);
  return async (request, response, next) => {
    const { authorization } = request.headers;
    if (authorization === undefined) {
      response.locals.reader = audience('public');
      return next();
    }
    const token = tokenIn(authorization);
    const account = token === undefined ? undefined : await accountOf(gateway, token);
    const state = account ? stateOf(account, gateway.clock()) : 'unknown';
    if (state === 'active') {
      response.locals.reader = account;
      return next();
    }
    const address = request.ip ?? 'unknown';
    const seconds = limit.fail(address, gateway.clock().getTime());
    if (seconds !== undefined) {
      response.setHeader('Retry-After', seconds);
      throw new Refusal(
        'too-many',
        `This address has more failed sign-ins in a minute than ${citeLimit(gateway.limits, 'failed-sign-ins')}.`,
      );
    }
    refusedSignIns.record(address, account?.name, `the token is ${state}`);
    throw new Refusal(
      'unauthenticated',
      token === undefined
        ? 'The Authorization header must be "Bearer TOKEN", or Basic with the token as the password.'
        : 'The token is wrong, revoked or expired. Ask the operator for a new one.',
    );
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

function tokenIn(authorization: string): string | undefined {
  const [, scheme = '', credentials = ''] = /^(\w+) +(\S+)$/.exec(authorization.trim()) ?? [];
  if (scheme.toLowerCase() === 'bearer') return credentials;
  if (scheme.toLowerCase() === 'basic')
    return Buffer.from(credentials, 'base64')
      .toString()
      .replace(/^[^:]*:/, '');
  return undefined;
}
