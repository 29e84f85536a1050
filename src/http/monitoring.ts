import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { RequestHandler } from 'express';
import { GatewayError } from '../model/errors.js';
import type { Caller } from '../model/access/caller.js';
import { callerOf } from './authentication.js';
import type { Context } from './context.js';
import type { Route } from './route.js';

const READY_WITHIN_MS = 3000;

/** Gives each request an id, and logs and counts it when it ends. The query and the headers stay out: they may hold secrets. */
export function logRequests({ log, metrics }: Context): RequestHandler {
  return (request, response, next) => {
    const started = performance.now();
    const given = request.headers['x-request-id'];
    const requestId = typeof given === 'string' && /^[\w-]{1,48}$/.test(given) ? given : randomUUID();
    const address = request.ip;
    response.setHeader('X-Request-Id', requestId).once('close', () => {
      const { method, path } = request;
      const ms = Math.round((performance.now() - started) * 10) / 10;
      // nginx's number for a client that went away before it had an answer.
      const status = response.headersSent ? response.statusCode : 499;
      const account = (response.locals.reader as Caller | undefined)?.name;
      metrics.countRequest(method, (response.locals.route as string | undefined) ?? 'none', status, ms / 1000);
      log.info(
        { requestId, method, path: path.slice(0, 500), status, ms, address, account, whole: response.writableEnded },
        'request',
      );
    });
    next();
  };
}

/** Whether the process lives, whether it can serve, and what it has done. */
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
        const answered = gateway.snapshot().then(
          () => true,
          () => false,
        );
        if (!(await Promise.race([answered, sleep(READY_WITHIN_MS, false, { ref: false })])))
          throw new GatewayError('unavailable', 'The store does not answer.');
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
