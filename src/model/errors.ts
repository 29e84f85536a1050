/** Why a request was refused. Each front door maps these to its own status codes. */
export type RefusalKind =
  | 'invalid'
  | 'unauthenticated'
  | 'forbidden'
  | 'not-found'
  | 'not-acceptable'
  | 'conflict'
  | 'unprocessable'
  | 'too-large'
  | 'too-many'
  | 'not-implemented'
  | 'unavailable';

/** A request that the gateway declines. The message is meant for the caller, and nothing has changed. */
export class Refusal extends Error {
  constructor(
    readonly kind: RefusalKind,
    message: string,
  ) {
    super(message);
  }
}

/** A file that cannot be parsed any further. */
export class Unreadable extends Refusal {
  constructor(
    message: string,
    readonly line?: number,
  ) {
    super('invalid', message);
  }
}

/** The message of whatever was thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
