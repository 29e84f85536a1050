import { STATUS_CODES } from 'node:http';
import type { ErrorRequestHandler, Request } from 'express';
import { errorMessage } from '../formats/xml/sdmx.js';
import { translateStoreError } from '../gateway/store-errors.js';
import { GatewayError, ParseError, type GatewayErrorKind } from '../model/errors.js';
import type { Context } from './context.js';

/** A refusal that only HTTP has a word for. */
export class HttpError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

const STATUSES: Readonly<Record<GatewayErrorKind, number>> = {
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

/** The standard's error codes, by HTTP status. It has none for the rest, which count as syntax errors. */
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

const RETRY_SECONDS = 5;

/** Answers with an SDMX error message under the SDMX routes, and with a problem document elsewhere. */
export function errorHandler({ log }: Context): ErrorRequestHandler {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- Express knows an error handler by its four parameters.
  return (error: unknown, request, response, _next) => {
    const { status, message } = describe(translateStoreError(error));
    if (status === 500 || status === 503)
      log.error({ requestId: response.getHeader('X-Request-Id'), err: error }, 'request failed');
    if (response.headersSent) {
      // Breaking off keeps a part from passing for the whole.
      response.destroy();
      return;
    }
    if (error instanceof GatewayError && error.kind === 'no-results' && /^\/sdmx\//i.test(request.path)) {
      response.status(204).end();
      return;
    }
    for (const header of ['ETag', 'X-As-Of', 'Content-Disposition']) response.removeHeader(header);
    response.status(status).setHeader('Cache-Control', 'no-store');
    if (status === 401) response.setHeader('WWW-Authenticate', challengeFor(request));
    if (status === 503) response.setHeader('Retry-After', RETRY_SECONDS);
    if (isSdmxPath(request.path)) {
      response.setHeader('Content-Type', 'application/xml').end(errorMessage(SDMX_CODES[status] ?? 140, message));
    } else {
      const problem = { type: 'about:blank', title: STATUS_CODES[status], status, detail: message };
      response.setHeader('Content-Type', 'application/problem+json').end(JSON.stringify(problem));
    }
  };
}

function describe(error: unknown): { status: number; message: string } {
  if (error instanceof ParseError && error.line)
    return { status: 400, message: `Line ${error.line}: ${error.message}` };
  if (error instanceof GatewayError) return { status: STATUSES[error.kind], message: error.message };
  if (error instanceof HttpError) return error;
  if (error instanceof URIError)
    return {
      status: 400,
      message: 'The URL has a % that is not followed by valid UTF-8 in hexadecimal. Write a % as %25.',
    };
  return { status: 500, message: "The gateway failed. Give its operator this answer's X-Request-Id." };
}

/** Some clients send Basic only once they are asked for it. One that has sent a bearer token needs no such offer. */
function challengeFor(request: Request): string[] {
  const bearer = 'Bearer realm="sdmx-gateway"';
  return /^bearer /i.test(request.headers.authorization ?? '') ? [bearer] : [bearer, 'Basic realm="sdmx-gateway"'];
}

export function isSdmxPath(path: string): boolean {
  return /^\/(service|sdmx)(\/|$)/i.test(path);
}
