import type { RequestHandler, Response } from 'express';
import { accountOf, stateOf } from '../gateway/admin/accounts.js';
import type { Snapshot } from '../gateway/gateway.js';
import { GatewayError } from '../model/errors.js';
import { citeLimit } from '../model/limits.js';
import { callerWithRole, type Caller } from '../model/access/caller.js';
import type { Context } from './context.js';
import { SignInLimit } from './sign-in-limit.js';

/** Finds out who calls. A token that does not work is refused on every route: it never falls back to the public view. */
export function authentication({ gateway, refusedSignIns }: Context): RequestHandler {
  const limit = new SignInLimit(gateway.limits['failed-sign-ins']);
  return async (request, response, next) => {
    const { authorization } = request.headers;
    if (authorization === undefined) {
      response.locals.reader = callerWithRole('public');
      return next();
    }
    const token = tokenIn(authorization);
    // Most requests go on to need the latest commit, and asking for both at once saves them a wait.
    const [account, snapshot] =
      token === undefined ? [] : await Promise.all([accountOf(gateway, token), gateway.snapshot()]);
    const state = account ? stateOf(account, gateway.clock()) : 'unknown';
    if (state === 'active') {
      response.locals.reader = account;
      response.locals.snapshot = snapshot;
      return next();
    }
    const address = request.ip ?? 'unknown';
    const seconds = limit.fail(address, gateway.clock().getTime());
    if (seconds !== undefined) {
      response.setHeader('Retry-After', seconds);
      throw new GatewayError(
        'too-many',
        `This address has more failed sign-ins in a minute than ${citeLimit(gateway.limits, 'failed-sign-ins')}.`,
      );
    }
    refusedSignIns.record(address, account?.name, `the token is ${state}`);
    throw new GatewayError(
      'unauthenticated',
      token === undefined
        ? 'The Authorization header must be "Bearer TOKEN", or Basic with the token as the password.'
        : 'The token is wrong, revoked or expired. Ask the operator for a new one.',
    );
  };
}

export function callerOf(response: Response): Caller {
  return response.locals.reader as Caller;
}

/** The store as it stood when the caller's token was checked, if there was one. */
export function snapshotOf(response: Response): Snapshot | undefined {
  return response.locals.snapshot as Snapshot | undefined;
}

/** The caller, if it may read data at all. */
export function requireDataAccess(response: Response, { isPublic }: Context): Caller {
  const caller = callerOf(response);
  if (caller.role !== 'public' || isPublic) return caller;
  throw new GatewayError(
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
