/**
 * Why the gateway has declined a request. The HTTP API maps each kind to a status code, and a program that uses the
 * library may branch on the kind.
 */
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

// The library exports GatewayError, so this file imports nothing: its declarations must not lead to internal types.
// That is why the model's `Finding` is written out again here, in the shape that the library promises.
/** An error or a warning about a file, as a receipt or a validation report lists it. */
export interface ReportedFinding {
  readonly severity: 'error' | 'warning';
  /** The id of the rule that the file breaks, such as `unknown-code`. */
  readonly rule: string;
  /** The line of the file. In a workbook it is the row, and in GESMES/TS the segment. */
  readonly line?: number;
  /** The name of the sheet, if the file is a workbook. */
  readonly sheet?: string;
  readonly period?: string;
  /** The series key, as codes joined by dots. */
  readonly key?: string;
  readonly message: string;
}

/** A request that the gateway declines or cannot carry out. The message tells the caller what is wrong. */
export class GatewayError extends Error {
  static {
    // A name on the prototype is already there when the stack trace is taken, so the trace begins with it.
    this.prototype.name = 'GatewayError';
  }

  /** The errors and warnings of the file, if an invalid file is the reason for this error. */
  declare readonly findings?: readonly ReportedFinding[];

  constructor(
    readonly kind: GatewayErrorKind,
    message: string,
    options?: { readonly findings?: readonly ReportedFinding[]; readonly cause?: unknown },
  ) {
    super(message, options);
    if (options?.findings) this.findings = options.findings;
  }
}

/** Says that a file cannot be parsed any further, and on which line the parser stopped if that is known. */
export class ParseError extends GatewayError {
  static {
    this.prototype.name = 'ParseError';
  }

  constructor(
    message: string,
    readonly line?: number,
  ) {
    super('invalid', message);
  }
}

/** Returns the message of whatever was thrown, which need not be an Error. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/**
 * Maps each candidate with `attempt`, and leaves out a candidate for which `attempt` throws a GatewayError of one of
 * the `skippedKinds`. If that leaves no result, the first of those errors is thrown.
 */
export function mapSkippingErrors<T, U>(
  candidates: readonly T[],
  attempt: (candidate: T) => U,
  skippedKinds: readonly GatewayErrorKind[],
): U[] {
  const skippedErrors: GatewayError[] = [];
  const results = candidates.flatMap((candidate) => {
    try {
      return [attempt(candidate)];
    } catch (error) {
      if (!(error instanceof GatewayError) || !skippedKinds.includes(error.kind)) throw error;
      skippedErrors.push(error);
      return [];
    }
  });
  if (results.length === 0 && skippedErrors[0]) throw skippedErrors[0];
  return results;
}
