import { GatewayError } from '../model/errors.js';

/** Codes of the system, SQLite and PostgreSQL, with what each means to a caller. */
const CAUSES: readonly [RegExp, string][] = [
  [/^(ENOSPC|EDQUOT|EFBIG|SQLITE_FULL|53100)$/, 'The disk is full'],
  [/^SQLITE_(IOERR|CANTOPEN|READONLY)$/, 'The store cannot be read or written; its disk may be full'],
  [/^(SQLITE_BUSY|53...|55P03)$/, 'The store is too busy'],
  [
    /^(E(CONN[A-Z]+|PIPE|TIMEDOUT|NOTFOUND|AI_AGAIN|HOSTUNREACH|NETUNREACH)|08...|57P0.|25006|3D000|55000|25P03)$/,
    'The database does not answer',
  ],
];

/** The PostgreSQL driver and knex give these no code. */
const LOST =
  /Connection terminated|Connection ended|not queryable|timeout expired|Query read timeout|Timeout acquiring a connection|Unable to acquire a connection/;

/** A refusal for an error that is the store's condition and not a fault of the gateway, so that a later try may work. */
export function outageOf(error: unknown): GatewayError | undefined {
  if (!(error instanceof Error) || error instanceof GatewayError) return undefined;
  const code = String((error as NodeJS.ErrnoException).code);
  const cause =
    CAUSES.find(([codes]) => codes.test(code))?.[1] ?? (LOST.test(error.message) ? CAUSES.at(-1)![1] : undefined);
  return cause === undefined
    ? undefined
    : new GatewayError('unavailable', `${cause}${code === 'undefined' ? '' : ` (${code})`}. Try again later.`);
}
