/*
 * Tells an outage of the store from a bug in the gateway. After an outage a later attempt may work, so the caller is
 * told to try again. For example, SQLITE_FULL becomes "The disk is full (SQLITE_FULL). Try again later."
 */

import { GatewayError } from '../model/errors.js';

const NO_ANSWER = 'The database does not answer';

/** Error codes of the operating system, SQLite and PostgreSQL, each with the cause that a caller is told. */
const CAUSES: readonly [RegExp, string][] = [
  [/^(ENOSPC|EDQUOT|EFBIG|SQLITE_FULL|53100)$/, 'The disk is full'],
  [/^SQLITE_(IOERR|CANTOPEN|READONLY)$/, 'The store cannot be read or written; its disk may be full'],
  [/^(SQLITE_BUSY|53...|55P03)$/, 'The store is too busy'],
  [
    /^(E(CONN[A-Z]+|PIPE|TIMEDOUT|NOTFOUND|AI_AGAIN|HOSTUNREACH|NETUNREACH)|08...|57P0.|25006|3D000|55000|25P03)$/,
    NO_ANSWER,
  ],
];

/** Matches the messages with which the PostgreSQL driver and knex report a lost connection. They give it no code. */
const LOST_CONNECTION =
  /Connection terminated|Connection ended|not queryable|timeout expired|Query read timeout|Timeout acquiring a connection|Unable to acquire a connection/;

/** Returns an `unavailable` error for the caller if `error` comes from an outage of the store, and else undefined. */
export function toOutageError(error: unknown): GatewayError | undefined {
  if (!(error instanceof Error) || error instanceof GatewayError) return undefined;
  const code = String((error as NodeJS.ErrnoException).code);
  let cause = CAUSES.find(([codes]) => codes.test(code))?.[1];
  if (cause === undefined && LOST_CONNECTION.test(error.message)) cause = NO_ANSWER;
  if (cause === undefined) return undefined;
  const codeSuffix = code === 'undefined' ? '' : ` (${code})`;
  return new GatewayError('unavailable', `${cause}${codeSuffix}. Try again later.`);
}

/** Whether a write has failed because the store, or this user's access to it, is read-only. */
export function isReadOnlyError(error: unknown): boolean {
  return (
    error instanceof Error && /^(SQLITE_READONLY|25006|42501)$/.test(String((error as NodeJS.ErrnoException).code))
  );
}
