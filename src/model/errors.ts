/** Why a request was refused. Each front door maps these to its own status codes. */
export type GatewayErrorKind =
  | 'invalid'
  | 'unauthenticated'
  | 'forbidden'
  | 'not-found'
  | 'no-results'
  | 'not-acceptable'
  | 'conflict'
  | 'unprocessable'
  | 'too-large'
  | 'too-many'
  | 'not-implemented'
  | 'unavailable';

/** A request that the gateway declines. The message is meant for the caller, and nothing has changed. */
export class GatewayError extends Error {
  constructor(
    readonly kind: GatewayErrorKind,
    message: string,
  ) {
    super(message);
  }
}

/** A file that cannot be parsed any further. */
export class ParseError extends GatewayError {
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

/** Tries each candidate, and passes over those that are refused in one of some ways. Throws the first refusal if all are. */
export function mapSkippingErrors<T, U>(
  candidates: readonly T[],
  attempt: (candidate: T) => U,
  kinds: readonly GatewayErrorKind[],
): U[] {
  const refusals: GatewayError[] = [];
  const results = candidates.flatMap((candidate) => {
    try {
      return [attempt(candidate)];
    } catch (error) {
      if (!(error instanceof GatewayError) || !kinds.includes(error.kind)) throw error;
      refusals.push(error);
      return [];
    }
  });
  if (results.length === 0 && refusals[0]) throw refusals[0];
  return results;
}
