import type { Express, Request, Response } from 'express';
import { HttpError } from './errors.js';

export interface Route {
  readonly method: 'get' | 'post' | 'put' | 'delete';
  /** In Express's syntax. */
  readonly path: string;
  handle(request: Request, response: Response): Promise<void> | void;
}

/** Mounts routes in their order. A known path with another method gets 405. */
export function mount(app: Express, routes: readonly Route[]): void {
  for (const route of routes)
    app[route.method](route.path, (request, response) => {
      response.locals.route = route.path;
      return route.handle(request, response);
    });
  for (const path of new Set(routes.map((route) => route.path))) {
    const allowed = routes
      .filter((route) => route.path === path)
      .map(({ method }) => method.toUpperCase())
      .join(', ');
    app.all(path, (request, response) => {
      response.setHeader('Allow', allowed);
      throw new HttpError(405, `${request.method} is not possible here. Use ${allowed}.`);
    });
  }
}

/** A segment of the path, decoded, if it is there. */
export function segment(request: Request, name: string): string | undefined {
  return (request.params as Record<string, string | undefined>)[name];
}
