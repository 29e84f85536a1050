import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { NextFunction, Request, Response } from 'express';
import * as z from 'zod';
import { PACKAGE_ROOT } from '../gateway/files/package.js';
import { answerIfUnchanged, sendBody } from './body.js';
import type { Route } from './route.js';
import { DESCRIPTIONS } from './shared-parameters.js';

/** The paths of the web app's pages. The app itself decides in the browser what each shows. */
const PAGES = [
  '/',
  '/codelists{/:codelist}',
  '/flows/:flow',
  '/data/:flow{/:key}',
  '/transmit',
  '/transmissions{/:id}',
  '/status',
  '/disclosure/:flow',
];

/** The segments in the paths of `PAGES`. The app reads them in the browser, and the server only describes them. */
const PAGE_SEGMENTS = z.object({
  codelist: z.string().describe(DESCRIPTIONS.codelist),
  flow: z.string().describe(DESCRIPTIONS.flow),
  key: z.string().describe(DESCRIPTIONS.key),
  id: z.string().describe(DESCRIPTIONS.id),
});

const ASSET_TYPES = { 'app.js': 'text/javascript', 'app.css': 'text/css', 'icon.svg': 'image/svg+xml' };

/**
 * The Content-Security-Policy of every response. A page loads nothing from other origins, runs no inline script, and
 * cannot turn a string into markup.
 */
export const CONTENT_SECURITY_POLICY = {
  defaultSrc: ["'none'"],
  scriptSrc: ["'self'"],
  styleSrc: ["'self'"],
  imgSrc: ["'self'"],
  connectSrc: ["'self'"],
  baseUri: ["'none'"],
  formAction: ["'none'"],
  frameAncestors: ["'none'"],
  requireTrustedTypesFor: ["'script'"],
};

/** Returns the routes that serve the web app. Every page is the same HTML document, which holds no data. */
export function createWebAppRoutes(): Route[] {
  const createRoute = (path: string, summary: string, file: string, type: string): Route => ({
    method: 'get',
    path,
    summary,
    segments: PAGE_SEGMENTS,
    responses: { 200: [type], 304: [] },
    async handle(request, response) {
      const bytes = await readFile(join(PACKAGE_ROOT, 'dist', 'web', file));
      if (!answerIfUnchanged(request, response, createHash('sha256').update(bytes).digest('hex')))
        await sendBody(response, `${type}; charset=utf-8`, [bytes.toString()]);
    },
  });
  return [
    ...PAGES.map((path) => createRoute(path, 'A page of the web app', 'index.html', 'text/html')),
    ...Object.entries(ASSET_TYPES).map(([file, type]) =>
      createRoute(`/assets/${file}`, 'A part of the web app', file, type),
    ),
  ];
}

/** Answers a browser's request for an unknown page with 404 and the web app, which then says that there is none. */
export async function serveUnknownPage(request: Request, response: Response, next: NextFunction): Promise<void> {
  const wantsHtml = request.method === 'GET' && /^text\/html/.test(request.headers.accept ?? '');
  if (!wantsHtml || /^\/(api|service|sdmx|assets)(\/|$)/i.test(request.path)) return next();
  response
    .status(404)
    .type('html')
    .send(await readFile(join(PACKAGE_ROOT, 'dist', 'web', 'index.html')));
}
