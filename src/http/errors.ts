import { STATUS_CODES } from 'node:http';
import type { ErrorRequestHandler, Request } from 'express';
import { formatErrorMessage } from '../formats/xml/sdmx.js';
import { translateStoreError } from '../gateway/store-errors.js';
import { GatewayError, ParseError, type GatewayErrorKind } from '../model/errors.js';
import type { Context } from './context.js';

/** An error with an HTTP status that no kind of `GatewayError` maps to, such as 405 or 415. */
export class HttpError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

const HTTP_STATUS_BY_KIND: Readonly<Record<GatewayErrorKind, number>> = {
  invalid: 400,
  unauthenticated: 401,
  forbidden: 403,
  'not-found': 404,
  'no-results': 404,
  'not-acceptable': 406,
  conflict: 409,
  'too-large': 413,
  unprocessable: 422,
  'too-many': 429,
  'not-implemented': 501,
  unavailable: 503,
};

/** The error codes of SDMX REST, by HTTP status. Any other status is reported as a syntax error. */
const SDMX_CODES: Readonly<Record<number, number>> = {
  401: 110,
  403: 150,
  404: 100,
  409: 150,
  413: 130,
  422: 150,
  429: 110,
  500: 500,
  501: 501,
  503: 503,
};
const SDMX_SYNTAX_ERROR = 140;

const RETRY_SECONDS = 5;

/** Returns the error handler. It sends an SDMX error message under the SDMX routes, and problem+json elsewhere. */
export function createErrorHandler({ log }: Context): ErrorRequestHandler {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- An Express error handler has four parameters.
  return (error: unknown, request, response, _next) => {
    const { status, message } = describeError(translateStoreError(error));
    if (status === 500 || status === 503)
      log.error({ requestId: response.getHeader('X-Request-Id'), err: error }, 'request failed');
    if (response.headersSent) {
      // The status has gone out already. Breaking the connection keeps the client from taking a part for the whole.
      response.destroy();
      return;
    }
    // A query without results gets 204 in SDMX REST 2, and 404 in REST 1.5.
    if (error instanceof GatewayError && error.kind === 'no-results' && /^\/sdmx\//i.test(request.path)) {
      response.status(204).end();
      return;
    }
    for (const header of ['ETag', 'X-As-Of', 'Content-Disposition']) response.removeHeader(header);
    response.status(status).setHeader('Cache-Control', 'no-store');
    if (status === 401) response.setHeader('WWW-Authenticate', listChallenges(request));
    if (status === 503) response.setHeader('Retry-After', RETRY_SECONDS);
    if (isSdmxPath(request.path)) {
      response
        .setHeader('Content-Type', 'application/xml')
        .end(formatErrorMessage(SDMX_CODES[status] ?? SDMX_SYNTAX_ERROR, message));
    } else {
      const problem = { type: 'about:blank', title: STATUS_CODES[status], status, detail: message };
      response.setHeader('Content-Type', 'application/problem+json').end(JSON.stringify(problem));
    }
  };
}

/** Returns the status and message for an error. An unexpected error's own message is only logged, and never sent. */
function describeError(error: unknown): { status: number; message: string } {
  if (error instanceof ParseError && error.line)
    return { status: 400, message: `Line ${error.line}: ${error.message}` };
  if (error instanceof GatewayError) return { status: HTTP_STATUS_BY_KIND[error.kind], message: error.message };
  if (error instanceof HttpError) return error;
  if (error instanceof URIError)
    return {
      status: 400,
      message: 'The URL has a % that is not followed by valid UTF-8 in hexadecimal. Write a % as %25.',
    };
  return { status: 500, message: "The gateway failed. Give its operator this answer's X-Request-Id." };
}

/**
 * Returns the WWW-Authenticate headers of a 401. Basic is offered because some clients send it only when asked for it.
 * It is not offered to a client that has sent a bearer token.
 */
function listChallenges(request: Request): string[] {
  const bearer = 'Bearer realm="sdmx-gateway"';
  return /^bearer /i.test(request.headers.authorization ?? '') ? [bearer] : [bearer, 'Basic realm="sdmx-gateway"'];
}

/** Tells whether a path belongs to SDMX REST, in either version. */
export function isSdmxPath(path: string): boolean {
  return /^\/(service|sdmx)(\/|$)/i.test(path);
}
