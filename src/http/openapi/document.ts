import { STATUS_CODES } from 'node:http';
import * as z from 'zod';
import { RELEASE } from '../../gateway/files/package.js';
import { isSdmx } from '../errors.js';
import { FILTER } from '../parameters.js';
import type { Content, Route } from '../route.js';
import { PARAMETERS } from './parameters.js';
import { SCHEMAS } from './schemas.js';

const FORM = {
  type: 'object',
  required: ['file'],
  properties: { file: { contentMediaType: 'application/octet-stream' }, note: { type: 'string' } },
};

/** The OpenAPI 3.1 description of some routes. */
export function describe(routes: readonly Route[]): object {
  const paths: Record<string, Record<string, object>> = {};
  for (const route of routes)
    for (const path of pathsOf(route.path)) (paths[path] ??= {})[route.method] = operation(route, path);
  return {
    openapi: '3.1.0',
    info: { title: 'sdmx-gateway', version: RELEASE, description: 'Receives, validates and serves SDMX time series.' },
    security: [{ bearer: [] }, { basic: [] }, {}],
    paths,
    components: {
      securitySchemes: {
        bearer: { type: 'http', scheme: 'bearer' },
        basic: { type: 'http', scheme: 'basic', description: 'The token is the password.' },
      },
      // A later release may add members to an answer, which is what zod allows of an input.
      schemas: Object.fromEntries(
        Object.entries(SCHEMAS).map(([name, schema]) => [name, z.toJSONSchema(schema, { io: 'input' })]),
      ),
    },
  };
}

/** OpenAPI has no optional segments, so each length of a path is one of its own. */
function pathsOf(pattern: string): string[] {
  const [, head, inner] = /^([^{]*)\{(.*)\}$/.exec(pattern) ?? [];
  return inner === undefined ? [pattern.replace(/[:*](\w+)/g, '{$1}')] : [...pathsOf(head!), ...pathsOf(head! + inner)];
}

function operation({ summary, query = [], takes, gives }: Route, path: string): object {
  const inPath = [...path.matchAll(/\{(\w+)\}/g)].map(([, name]) => parameter(name!, 'path'));
  const answers = Object.entries(gives).map(([status, given]): [string, object] => [
    status,
    { description: STATUS_CODES[status], content: content(given) },
  ]);
  const error = isSdmx(path)
    ? { 'application/xml': {} }
    : { 'application/problem+json': { schema: reference('Problem') } };
  return {
    summary,
    tags: [path.startsWith('/service') ? 'SDMX REST 1.5' : isSdmx(path) ? 'SDMX REST 2.2' : 'Gateway'],
    parameters: [...inPath, ...query.map((name) => parameter(name, 'query'))],
    requestBody: takes && { content: content(takes) },
    responses: {
      ...Object.fromEntries(answers),
      default: { description: 'An error, which names its cause.', content: error },
    },
  };
}

function parameter(name: string, place: 'path' | 'query'): object {
  const [description, schema = { type: 'string' }] = PARAMETERS[name]!;
  if (name !== FILTER) return { name, in: place, required: place === 'path', description, schema };
  return {
    name: 'c',
    in: place,
    description,
    style: 'deepObject',
    explode: true,
    schema: { type: 'object', additionalProperties: schema },
  };
}

function content(given: Content): object | undefined {
  const entries = given.map((name): [string, object] =>
    name.includes('/')
      ? [name, name === 'multipart/form-data' ? { schema: FORM } : {}]
      : ['application/json', { schema: reference(name) }],
  );
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

function reference(name: string): object {
  return { $ref: `#/components/schemas/${name}` };
}
