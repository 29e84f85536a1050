import type { Express, Request, Response } from 'express';
import * as z from 'zod';
import { HttpError, isSdmxPath } from './errors.js';
import { Parameters, splitQuery, type ParameterSchema } from './parameters.js';

/** What a body may hold. Each entry is a media type, or the name of a JSON schema in `openapi/schemas.ts`. */
export type Content = readonly string[];

/** The parameters of one request, as a handler gets them. */
export interface RouteParameters<Segments, Query> {
  readonly segments: Parameters<Segments>;
  readonly query: Parameters<Query>;
}

/** A route: its handler, the schemas of its parameters, and all else that `/openapi.json` says of it. */
export interface Route<Segments = unknown, Query = unknown> {
  readonly method: 'get' | 'post' | 'put' | 'delete';
  /** The path in Express's syntax, where `:name` is a parameter and braces enclose an optional part. */
  readonly path: string;
  readonly summary: string;
  /** The parameters in the path. */
  readonly segments?: ParameterSchema<Segments>;
  /** The parameters in the query. Any other parameter is an error. A route without this schema ignores the query. */
  readonly query?: ParameterSchema<Query>;
  readonly requestBody?: Content;
  /** The content of the response, by status. Errors are not listed, because they are the same on every route. */
  readonly responses: Readonly<Record<number, Content>>;
  handle(request: Request, response: Response, parameters: RouteParameters<Segments, Query>): Promise<void> | void;
}

/** The query of a route that rejects every parameter. */
export const NO_PARAMETERS = z.object({});

/** Gives a route's handler the types of the route's own schemas, and returns the route as one that fits in any list. */
export function defineRoute<Segments, Query>(route: Route<Segments, Query>): Route {
  return route;
}

/** Mounts routes in the given order. A request for a known path with another method gets 405. */
export function mountRoutes(app: Express, routes: readonly Route[]): void {
  for (const route of routes) {
    const plus = isSdmxPath(route.path) ? '+' : ' ';
    const segmentShape = route.segments?.shape ?? {};
    const queryShape = route.query?.shape ?? {};
    const queryNames = Object.keys(queryShape);
    const listNames = queryNames.filter((name) => queryShape[name]!.meta()?.isRepeatable);
    app[route.method](route.path, (request, response) => {
      response.locals.route = route.path;
      return route.handle(request, response, {
        segments: new Parameters(segmentShape, request.params),
        query: new Parameters(queryShape, route.query ? splitQuery(request.url, queryNames, plus, listNames) : {}),
      });
    });
  }
  // Only a request that no route has handled gets this far. It collects the methods that its path does have.
  for (const { path, method } of routes) {
    app.all(path, (_request, response, next) => {
      response.locals.methods ??= new Set();
      (response.locals.methods as Set<string>).add(method.toUpperCase());
      next();
    });
  }
  app.use((request, response, next) => {
    const allowed = [...((response.locals.methods as Set<string> | undefined) ?? [])].join(', ');
    if (allowed === '') return next();
    response.setHeader('Allow', allowed);
    throw new HttpError(405, `${request.method} is not possible here. Use ${allowed}.`);
  });
}
