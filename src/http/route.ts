import type { Express, Request, Response } from 'express';
import { HttpError, isSdmx } from './errors.js';
import { Parameters } from './parameters.js';

/** Media types, or the name of one of the JSON schemas in the API's description. */
export type Content = readonly string[];

/** A route, with all that `/openapi.json` says of it. */
export interface Route {
  readonly method: 'get' | 'post' | 'put' | 'delete';
  /** In Express's syntax. */
  readonly path: string;
  readonly summary: string;
  /** Its query parameters. Any other is refused, unless this is absent: then the query is not read. */
  readonly query?: readonly string[];
  readonly takes?: Content;
  /** What it answers with, by status. Errors are the same on every route. */
  readonly gives: Readonly<Record<number, Content>>;
  handle(request: Request, response: Response, parameters: Parameters): Promise<void> | void;
}

/** Mounts routes in their order. A known path with another method gets 405. */
export function mount(app: Express, routes: readonly Route[]): void {
  for (const route of routes) {
    const plus = isSdmx(route.path) ? '+' : ' ';
    app[route.method](route.path, (request, response) => {
      response.locals.route = route.path;
      return route.handle(request, response, new Parameters(route.query ? request.url : '', route.query ?? [], plus));
    });
  }
  for (const { path, method } of routes) {
    app.all(path, (_request, response, next) => {
      ((response.locals.methods ??= new Set()) as Set<string>).add(method.toUpperCase());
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

/** A segment of the path, decoded, if it is there. */
export function segment(request: Request, name: string): string | undefined {
  return (request.params as Record<string, string | undefined>)[name];
}
