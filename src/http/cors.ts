import cors from 'cors';
import type { RequestHandler } from 'express';

const READ_METHODS = ['GET', 'HEAD'];

/**
 * Returns the middleware that lets web pages of other origins send GET and HEAD requests. A page sends its token in the
 * Authorization header, so cookies and other credentials that a browser adds by itself are not allowed.
 */
export function allowCrossOriginReads(origins: readonly string[]): RequestHandler {
  const allow = cors({
    origin: origins.includes('*') ? '*' : [...origins],
    methods: READ_METHODS,
    allowedHeaders: ['Accept', 'Accept-Language', 'Authorization', 'If-None-Match'],
    exposedHeaders: ['ETag', 'X-As-Of', 'X-Request-Id'],
    maxAge: 600,
  });
  return (request, response, next) => {
    const method = request.method === 'OPTIONS' ? request.headers['access-control-request-method'] : request.method;
    return READ_METHODS.includes(method ?? '') ? allow(request, response, next) : next();
  };
}
