import type { RequestHandler, Response } from 'express';
import { accountStateAt, findAccountByToken } from '../gateway/admin/accounts.js';
import type { Snapshot } from '../gateway/gateway.js';
import { callerWithRole, type Caller } from '../model/access/caller.js';
import { GatewayError } from '../model/errors.js';
import { citeLimit } from '../model/limits.js';
import type { Context } from './context.js';
import { SignInLimit } from './sign-in-limit.js';

/**
 * Returns the middleware that finds out who the caller is. A request without an Authorization header is the public's.
 * A wrong, revoked or expired token gets 401, also on a route that needs no token: it never gives the public's view.
 */
export function createAuthenticator({ gateway, refusedSignIns }: Context): RequestHandler {
  const limit = new SignInLimit(gateway.limits['failed-sign-ins']);
  return async (request, response, next) => {
    const { authorization } = request.headers;
    if (authorization === undefined) {
      response.locals.caller = callerWithRole('public');
      return next();
    }
    const token = parseToken(authorization);
    // Most requests also need the latest commit. Reading it together with the account saves one wait for the store.
    const [account, snapshot] =
      token === undefined ? [] : await Promise.all([findAccountByToken(gateway, token), gateway.snapshot()]);
    const state = account ? accountStateAt(account, gateway.clock()) : 'unknown';
    if (state === 'active') {
      response.locals.caller = account;
      response.locals.snapshot = snapshot;
      return next();
    }
    const address = request.ip ?? 'unknown';
    const retrySeconds = limit.recordFailure(address, gateway.clock().getTime());
    if (retrySeconds !== undefined) {
      response.setHeader('Retry-After', retrySeconds);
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

/** Returns who has sent the request, as the authenticator has found. */
export function callerOf(response: Response): Caller {
  return response.locals.caller as Caller;
}

/** Returns the store as it stood when the caller's token was checked, or undefined if the request has no token. */
export function snapshotOf(response: Response): Snapshot | undefined {
  return response.locals.snapshot as Snapshot | undefined;
}

/** Returns the caller. Throws a 401 if the caller has no token and the gateway does not serve data to the public. */
export function requireDataAccess(response: Response, { isPublic }: Context): Caller {
  const caller = callerOf(response);
  if (caller.role !== 'public' || isPublic) return caller;
  throw new GatewayError(
    'unauthenticated',
    'Data need a token here. Send it as "Authorization: Bearer TOKEN", or as the password of Basic.',
  );
}

/** Returns the token in an Authorization header: the credentials of Bearer, or the password of Basic. */
function parseToken(authorization: string): string | undefined {
  const [, scheme = '', credentials = ''] = /^(\w+) +(\S+)$/.exec(authorization.trim()) ?? [];
  if (scheme.toLowerCase() === 'bearer') return credentials;
  if (scheme.toLowerCase() === 'basic')
    return Buffer.from(credentials, 'base64')
      .toString()
      .replace(/^[^:]*:/, '');
  return undefined;
}
