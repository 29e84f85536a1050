/*
 * Builds the OpenAPI 3.1 document from the routes' own declarations, so that the two cannot differ.
 *
 * For example, the route `/service/data/:flow{/:key}` becomes the two paths `/service/data/{flow}` and
 * `/service/data/{flow}/{key}`, and each lists the parameters of the route's zod schemas.
 */
import { STATUS_CODES } from 'node:http';
import * as z from 'zod';
import { RELEASE } from '../../gateway/files/package.js';
import { isSdmxPath } from '../errors.js';
import { FILTER } from '../parameters.js';
import type { Content, Route } from '../route.js';
import { SCHEMAS } from './schemas.js';

const UPLOAD_FORM = {
  type: 'object',
  required: ['file'],
  properties: { file: { contentMediaType: 'application/octet-stream' }, note: { type: 'string' } },
};

/** Returns the OpenAPI document that describes some routes. */
export function buildOpenApiDocument(routes: readonly Route[]): object {
  const paths: Record<string, Record<string, object>> = {};
  for (const route of routes) {
    for (const path of expandPath(route.path)) {
      paths[path] ??= {};
      paths[path][route.method] = describeOperation(route, path);
    }
  }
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
      // A later release may add members to a response. With `io: 'input'`, zod's schemas allow further members.
      schemas: Object.fromEntries(
        Object.entries(SCHEMAS).map(([name, schema]) => [name, z.toJSONSchema(schema, { io: 'input' })]),
      ),
    },
  };
}

/** Returns the OpenAPI paths of an Express pattern. OpenAPI has no optional segments, so each length is a path. */
function expandPath(pattern: string): string[] {
  const [, required, optional] = /^([^{]*)\{(.*)\}$/.exec(pattern) ?? [];
  if (optional === undefined) return [pattern.replace(/[:*](\w+)/g, '{$1}')];
  return [...expandPath(required!), ...expandPath(required! + optional)];
}

function describeOperation({ summary, segments, query, requestBody, responses }: Route, path: string): object {
  const pathParameters = [...path.matchAll(/\{(\w+)\}/g)].map(([, name]) =>
    describeParameter(name!, 'path', segments!.shape[name!]!),
  );
  const queryParameters = Object.entries(query?.shape ?? {}).map(([name, schema]) =>
    describeParameter(name, 'query', schema),
  );
  const responseEntries = Object.entries(responses).map(([status, content]): [string, object] => [
    status,
    { description: STATUS_CODES[status], content: describeContent(content) },
  ]);
  const errorContent = isSdmxPath(path)
    ? { 'application/xml': {} }
    : { 'application/problem+json': { schema: referTo('Problem') } };
  return {
    summary,
    tags: [tagOf(path)],
    parameters: [...pathParameters, ...queryParameters],
    requestBody: requestBody && { content: describeContent(requestBody) },
    responses: {
      ...Object.fromEntries(responseEntries),
      default: { description: 'An error, which names its cause.', content: errorContent },
    },
  };
}

function tagOf(path: string): string {
  if (path.startsWith('/service')) return 'SDMX REST 1.5';
  return isSdmxPath(path) ? 'SDMX REST 2.2' : 'Gateway';
}

function describeParameter(name: string, place: 'path' | 'query', schema: z.ZodType): object {
  if (name === FILTER) {
    return {
      name: 'c',
      in: place,
      description: schema.description,
      style: 'deepObject',
      explode: true,
      schema: { type: 'object', additionalProperties: { type: 'string' } },
    };
  }
  // Every parameter arrives as text. Where it stands for a number or a flag, the schema's metadata give that type.
  const { description, type, enum: words, minimum, items } = z.toJSONSchema(schema, { io: 'input' });
  const required = place === 'path' || !schema.safeParse(undefined).success;
  return { name, in: place, required, description, schema: { type, enum: words, minimum, items } };
}

function describeContent(content: Content): object | undefined {
  const entries = content.map((name): [string, object] => {
    const isMediaType = name.includes('/');
    if (!isMediaType) return ['application/json', { schema: referTo(name) }];
    return [name, name === 'multipart/form-data' ? { schema: UPLOAD_FORM } : {}];
  });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

function referTo(schemaName: string): object {
  return { $ref: `#/components/schemas/${schemaName}` };
}
