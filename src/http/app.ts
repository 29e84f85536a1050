import { createDisclosureRoutes } from './api/disclosure.js';
import compression from 'compression';
import express, { type Express, type Request, type RequestHandler } from 'express';
import helmet from 'helmet';
import { GatewayError } from '../model/errors.js';
import { citeLimit, type Limits } from '../model/limits.js';
import { quote } from '../model/text.js';
import { createBrowseRoutes } from './api/browse.js';
import { createCompilationRoutes } from './api/compilation.js';
import { createPublicationRoutes } from './api/publications.js';
import { createQualityRoutes } from './api/quality.js';
import { createReportingRoutes } from './api/reporting.js';
import { createReviewRoutes } from './api/review.js';
import { createTransmissionRoutes } from './api/transmissions.js';
import { createAuthenticator } from './authentication.js';
import type { Context } from './context.js';
import { allowCrossOriginReads } from './cors.js';
import { createErrorHandler, HttpError } from './errors.js';
import { createMonitoringRoutes, logRequests } from './monitoring.js';
import { mountRoutes, NO_PARAMETERS, type Route } from './route.js';
import { createAvailabilityRoutes } from './sdmx/availability.js';
import { createDataRoutes } from './sdmx/data.js';
import { createMaintenanceRoutes } from './sdmx/maintenance.js';
import { createSchemaRoutes } from './sdmx/schema.js';
import { createStructureRoutes } from './sdmx/structures.js';
import { createUnsupportedRoutes } from './sdmx/unsupported.js';
import { CONTENT_SECURITY_POLICY, createWebAppRoutes, serveUnknownPage } from './web-app.js';

/** Returns every route of the gateway, in the order in which Express tries them. */
export function createRoutes(context: Context): Route[] {
  const routes: Route[] = [
    ...createDataRoutes(context),
    ...createMonitoringRoutes(context),
    ...createTransmissionRoutes(context),
    ...createReviewRoutes(context),
    ...createReportingRoutes(context),
    ...createQualityRoutes(context),
    ...createCompilationRoutes(context),
    ...createDisclosureRoutes(context),
    ...createPublicationRoutes(context),
    ...createBrowseRoutes(context),
    ...createWebAppRoutes(),
    ...createAvailabilityRoutes(context),
    ...createSchemaRoutes(context),
    ...createUnsupportedRoutes(),
    ...createStructureRoutes(context),
    ...createMaintenanceRoutes(context),
    {
      method: 'get',
      path: '/openapi.json',
      summary: 'This description',
      query: NO_PARAMETERS,
      responses: { 200: ['application/json'] },
      async handle(_request, response) {
        // The module is loaded on demand, so that the server's start does not wait for the schemas of the responses.
        const { buildOpenApiDocument } = await import('./openapi/document.js');
        response.json(buildOpenApiDocument(routes));
      },
    },
  ];
  return routes;
}

/** Returns the Express application: the middleware that every request passes, the routes, and the error handler. */
export function createApp(context: Context): Express {
  const app = express();
  // Routes parse their own parameters, and set their own ETags.
  app
    .set('query parser', false)
    .set('etag', false)
    .set('trust proxy', context.trustProxy ?? false)
    .disable('x-powered-by');
  app.use(logRequests(context));
  app.use(helmet({ contentSecurityPolicy: { useDefaults: false, directives: CONTENT_SECURITY_POLICY } }));
  // Nearly every response is text, which the fastest level of compression already shrinks tenfold.
  const compress = compression({ level: 1, threshold: 0, filter: () => true });
  app.use((request, response, next) =>
    request.headers['accept-encoding'] ? compress(request, response, next) : next(),
  );
  if (context.cors) app.use(allowCrossOriginReads(context.cors));
  const authenticate = createAuthenticator(context);
  // /healthz skips authentication. Checking a token reads the store, and /healthz must answer without the store.
  app.use(limitUrlLength(context.gateway.limits), (request, response, next) =>
    request.path === '/healthz' ? next() : authenticate(request, response, next),
  );
  mountRoutes(app, createRoutes(context));
  app.use(serveUnknownPage, (request: Request) => {
    throw new GatewayError('not-found', `There is nothing at ${quote(request.path)}. /openapi.json lists the routes.`);
  });
  app.use(createErrorHandler(context));
  return app;
}

/** Returns the middleware that rejects a URL that is too long. It also forbids caching, unless a route allows it. */
function limitUrlLength(limits: Limits): RequestHandler {
  return (request, response, next) => {
    response.setHeader('Cache-Control', 'no-store');
    if (request.url.length > limits['url-bytes'])
      throw new HttpError(414, `The URL is longer than ${citeLimit(limits, 'url-bytes')}.`);
    next();
  };
}
