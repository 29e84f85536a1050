import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { RequestHandler } from 'express';
import type { Caller } from '../model/access/caller.js';
import { GatewayError } from '../model/errors.js';
import { callerOf } from './authentication.js';
import type { Context } from './context.js';
import type { Route } from './route.js';

const READY_TIMEOUT_MS = 3000;

/** The status that is logged if the client goes away before it has an answer. nginx uses the same number. */
const CLIENT_CLOSED_REQUEST = 499;

/**
 * Returns the middleware that gives each request an id, and logs and counts the request when it ends. The query and the
 * headers are not logged, because they may hold secrets.
 */
export function logRequests({ log, metrics }: Context): RequestHandler {
  return (request, response, next) => {
    const started = performance.now();
    const sentId = request.headers['x-request-id'];
    const requestId = typeof sentId === 'string' && /^[\w-]{1,48}$/.test(sentId) ? sentId : randomUUID();
    const address = request.ip;
    response.setHeader('X-Request-Id', requestId).once('close', () => {
      const { method, path } = request;
      const ms = Math.round((performance.now() - started) * 10) / 10;
      const status = response.headersSent ? response.statusCode : CLIENT_CLOSED_REQUEST;
      const account = (response.locals.caller as Caller | undefined)?.name;
      metrics.countRequest(method, (response.locals.route as string | undefined) ?? 'none', status, ms / 1000);
      log.info(
        { requestId, method, path: path.slice(0, 500), status, ms, address, account, whole: response.writableEnded },
        'request',
      );
    });
    next();
  };
}

/** Returns the routes for operators: whether the process is alive, whether the store answers, and the metrics. */
export function createMonitoringRoutes({ gateway, metrics }: Context): Route[] {
  return [
    {
      method: 'get',
      path: '/healthz',
      summary: 'Whether the process lives',
      responses: { 200: ['Health'] },
      handle: (_request, response) => void response.json({ status: 'ok' }),
    },
    {
      method: 'get',
      path: '/readyz',
      summary: 'Whether the store answers',
      responses: { 200: ['Health'] },
      async handle(_request, response) {
        const storeAnswers = gateway.snapshot().then(
          () => true,
          () => false,
        );
        const isReady = await Promise.race([storeAnswers, sleep(READY_TIMEOUT_MS, false, { ref: false })]);
        if (!isReady) throw new GatewayError('unavailable', 'The store does not answer.');
        response.json({ status: 'ready' });
      },
    },
    {
      method: 'get',
      path: '/metrics',
      summary: 'Metrics for Prometheus',
      responses: { 200: ['text/plain'] },
      async handle(_request, response) {
        if (callerOf(response).role === 'public')
          throw new GatewayError('unauthenticated', 'The metrics need a token, of any role.');
        response.setHeader('Content-Type', metrics.registry.contentType).end(await metrics.registry.metrics());
      },
    },
  ];
}
