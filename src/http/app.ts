import compression from 'compression';
import express, { type Express, type Request, type RequestHandler } from 'express';
import helmet from 'helmet';
import { GatewayError } from '../model/errors.js';
import { citeLimit, type Limits } from '../model/limits.js';
import { quote } from '../model/text.js';
import { browseRoutes } from './api/browse.js';
import { compilationRoutes } from './api/compilation.js';
import { reportingRoutes } from './api/reporting.js';
import { qualityRoutes } from './api/quality.js';
import { reviewRoutes } from './api/review.js';
import { transmissionRoutes } from './api/transmissions.js';
import { authentication } from './authentication.js';
import type { Context } from './context.js';
import { corsForReading } from './cors.js';
import { errorHandler, HttpError } from './errors.js';
import { monitoringRoutes, logRequests } from './monitoring.js';
import { mount, type Route } from './route.js';
import { availabilityRoutes } from './sdmx/availability.js';
import { dataRoutes } from './sdmx/data.js';
import { maintenanceRoutes } from './sdmx/maintenance.js';
import { schemaRoutes } from './sdmx/schema.js';
import { structureRoutes } from './sdmx/structures.js';
import { unsupportedRoutes } from './sdmx/unsupported.js';
import { CONTENT_POLICY, unknownPage, webAppRoutes } from './web-app.js';

/** Every route. */
export function routesOf(context: Context): Route[] {
  const routes: Route[] = [
    ...dataRoutes(context),
    ...monitoringRoutes(context),
    ...transmissionRoutes(context),
    ...reviewRoutes(context),
    ...reportingRoutes(context),
    ...qualityRoutes(context),
    ...compilationRoutes(context),
    ...browseRoutes(context),
    ...webAppRoutes(),
    ...availabilityRoutes(context),
    ...schemaRoutes(context),
    ...unsupportedRoutes(),
    ...structureRoutes(context),
    ...maintenanceRoutes(context),
    {
      method: 'get',
      path: '/openapi.json',
      summary: 'This description',
      query: [],
      gives: { 200: ['application/json'] },
      // Loaded here, so that the start does not wait for the library behind the schemas.
      handle: async (_request, response) =>
        void response.json((await import('./openapi/document.js')).describe(routes)),
    },
  ];
  return routes;
}

export function createApp(context: Context): Express {
  const app = express();
  // Routes parse their own parameters, and set their own ETags.
  app
    .set('query parser', false)
    .set('etag', false)
    .set('trust proxy', context.trustProxy ?? false)
    .disable('x-powered-by');
  app.use(logRequests(context));
  app.use(helmet({ contentSecurityPolicy: { useDefaults: false, directives: CONTENT_POLICY } }));
  // Everything served is text, and the fastest level already shrinks it tenfold.
  const compress = compression({ level: 1, threshold: 0, filter: () => true });
  app.use((request, response, next) =>
    request.headers['accept-encoding'] ? compress(request, response, next) : next(),
  );
  if (context.cors) app.use(corsForReading(context.cors));
  const authenticate = authentication(context);
  // Whether the process lives must not depend on the store, which a token's check does.
  app.use(urlLimit(context.gateway.limits), (request, response, next) =>
    request.path === '/healthz' ? next() : authenticate(request, response, next),
  );
  mount(app, routesOf(context));
  app.use(unknownPage, (request: Request) => {
    throw new GatewayError('not-found', `There is nothing at ${quote(request.path)}. /openapi.json lists the routes.`);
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
