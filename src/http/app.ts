import compression from 'compression';
import express, { type Express, type RequestHandler } from 'express';
import helmet from 'helmet';
import { Refusal } from '../model/errors.js';
import { citeLimit, type Limits } from '../model/limits.js';
import { quote } from '../model/text.js';
import { deskRoutes } from './api/desk.js';
import { reviewRoutes } from './api/review.js';
import { transmissionRoutes } from './api/transmissions.js';
import { authentication } from './authentication.js';
import type { Context } from './context.js';
import { errorHandler, HttpError } from './errors.js';
import { monitoringRoutes, observation } from './monitoring.js';
import { mount, type Route } from './route.js';
import { dataRoutes } from './service/data.js';
import { structureRoutes } from './service/structures.js';

/** Every route. */
export function routesOf(context: Context): Route[] {
  return [
    ...dataRoutes(context),
    ...monitoringRoutes(context),
    ...transmissionRoutes(context),
    ...reviewRoutes(context),
    ...deskRoutes(context),
    ...structureRoutes(context),
    {
      method: 'get',
      path: '/sdmx/v2{/*rest}',
      handle() {
        throw new Refusal('not-implemented', 'SDMX REST 2 is not supported yet. Version 1.5 is under /service.');
      },
    },
  ];
}

export function createApp(context: Context): Express {
  const app = express();
  // Routes parse their own parameters, and set their own ETags.
  app
    .set('query parser', false)
    .set('etag', false)
    .set('trust proxy', context.trustProxy ?? false)
    .disable('x-powered-by');
  app.use(observation(context));
  app.use(helmet({ contentSecurityPolicy: { directives: { upgradeInsecureRequests: null } } }));
  // Everything served is text, and the fastest level already shrinks it tenfold.
  const compress = compression({ level: 1, threshold: 0, filter: () => true });
  app.use((request, response, next) =>
    request.headers['accept-encoding'] ? compress(request, response, next) : next(),
  );
  const authenticate = authentication(context);
  // Whether the process lives must not depend on the store, which a token's check does.
  app.use(urlLimit(context.gateway.limits), (request, response, next) =>
    request.path === '/healthz' ? next() : authenticate(request, response, next),
  );
  mount(app, routesOf(context));
  app.use((request) => {
    throw new Refusal(
      'not-found',
      `There is nothing at ${quote(request.path)}. Data are under /service/data, and receipts under /api/transmissions.`,
    );
  });
  app.use(errorHandler(context));
  return app;
}

function urlLimit(limits: Limits): RequestHandler {
  return (request, response, next) => {
    response.setHeader('Cache-Control', 'no-store');
    if (request.url.length > limits['url-bytes'])
      throw new HttpError(414, `The URL is longer than ${citeLimit(limits, 'url-bytes')}.`);
    next();
  };
}
