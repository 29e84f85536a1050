import cors from 'cors';
import type { RequestHandler } from 'express';

const READING = ['GET', 'HEAD'];

/** Lets pages of other origins read. A token travels in a header, so no cookie or other ambient credential is allowed. */
export function corsForReading(origins: readonly string[]): RequestHandler {
  const allow = cors({
    origin: origins.includes('*') ? '*' : [...origins],
    methods: READING,
    allowedHeaders: ['Accept', 'Accept-Language', 'Authorization', 'If-None-Match'],
    exposedHeaders: ['ETag', 'X-As-Of', 'X-Request-Id'],
    maxAge: 600,
  });
  return (request, response, next) => {
    const method = request.method === 'OPTIONS' ? request.headers['access-control-request-method'] : request.method;
    return READING.includes(method ?? '') ? allow(request, response, next) : next();
  };
}
