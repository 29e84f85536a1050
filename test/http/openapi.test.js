import assert from 'node:assert/strict';
import { Validator } from '@seriousme/openapi-schema-validator';
import Ajv from 'ajv/dist/2020.js';
import { createApp } from '#src/http/app.js';
import { flows } from '../support/derived.js';
import { aFullGateway } from '../support/everything.js';
import { loans } from '../support/files.js';
import { aGateway } from '../support/gateway.js';

const documentOf = async (gateway) => (await gateway.as('public').get('/openapi.json')).body;
const operationsOf = ({ paths }) =>
  Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ path, method, ...operation })),
  );

describe('/openapi.json', () => {
  it('is valid OpenAPI', async () => {
    assert.deepEqual(await new Validator().validate(await documentOf(await aGateway())), { valid: true });
  });

  it('marks the query parameters that a route cannot do without as required, and no others', async () => {
    const required = operationsOf(await documentOf(await aGateway())).flatMap(({ path, parameters = [] }) =>
      parameters
        .filter((parameter) => parameter.in === 'query' && parameter.required)
        .map(({ name }) => `${path} ${name}`),
    );
    assert.deepEqual(required.sort(), [
      '/api/flows/{id}/derived key',
      '/api/flows/{id}/formula key',
      '/api/flows/{id}/formula period',
      '/api/publications flow',
      '/api/publications/mode flow',
      '/api/publications/mode mode',
      '/api/template flow',
    ]);
  });

  it('has every route of the router, and no other', async () => {
    const gateway = await aGateway();
    const layers = createApp(gateway.context).router.stack.filter(
      ({ route }) => route && Object.keys(route.methods).length === 1,
    );
    const described = operationsOf(await documentOf(gateway));
    const reached = new Set();
    for (const { path, method } of described) {
      const layer = layers.find((one) => one.route.methods[method] && one.match(path.replace(/\{\w+\}/g, 'x')));
      assert.ok(layer, `${method} ${path} is not routed`);
      reached.add(layer);
    }
    assert.deepEqual(
      layers.filter((layer) => !reached.has(layer)).map(({ route }) => route.path),
      [],
    );
    assert.ok(layers.length > 30);
  });

  it('has the query parameters that each route takes', async () => {
    const gateway = await aGateway();
    for (const { path, method, parameters } of operationsOf(await documentOf(gateway))) {
      const { text } = await gateway.as('compiler').request(method, `${path.replace(/\{\w+\}/g, 'x')}?unheardOf=1`);
      const known = /Known here: ([^.]+)\./.exec(text)?.[1].replace('[COMPONENT]', '').split(', ') ?? [];
      assert.deepEqual(
        parameters.filter((one) => one.in === 'query').map(({ name }) => name),
        known,
        `${method} ${path}`,
      );
    }
  });

  it('has schemas that the JSON answers keep', async () => {
    const gateway = await aFullGateway();
    const document = await documentOf(gateway);
    let checked = 0;
    for (const { path, method, responses } of operationsOf(document)) {
      const name = responses[200]?.content?.['application/json']?.schema?.$ref.split('/').at(-1);
      if (method !== 'get' || !name) continue;
      const { status, body } = await gateway.as('compiler').get(
        path
          .replace('/search', '/search?q=M.DE.N')
          .replace(/\{id\}\/(derived|formula)/, `BSI/$1?key=${flows('DE').key}`)
          .replace('formula?', 'formula?period=2026-09&')
          .replace('flows/{id}', 'flows/BSI')
          .replace('{codelist}', 'CL_FREQ')
          .replace('{id}', '2')
          .replace('{flow}', 'BSI')
          .replace('{key}', loans('DE').key),
      );
      const validate = new Ajv({ validateFormats: false }).compile(document.components.schemas[name]);
      assert.deepEqual([status, validate(body), validate.errors], [200, true, null], path);
      checked++;
    }
    assert.ok(checked >= 8);
  });
});

describe('CORS', () => {
  const PAGE = 'https://portal.example.org';
  const allowed = async (gateway, method, headers) =>
    (await gateway.as('public').request(method, '/service/dataflow', { headers })).headers[
      'access-control-allow-origin'
    ];

  it('is off unless it is configured', async () => {
    assert.equal(await allowed(await aGateway(), 'get', { Origin: PAGE }), undefined);
  });

  it('lets the listed origins read, and do nothing else', async () => {
    const gateway = await aGateway({ cors: [PAGE] });
    const preflight = (method) =>
      allowed(gateway, 'options', { Origin: PAGE, 'Access-Control-Request-Method': method });
    assert.deepEqual([await allowed(gateway, 'get', { Origin: PAGE }), await preflight('GET')], [PAGE, PAGE]);
    assert.deepEqual(
      [
        await allowed(gateway, 'get', { Origin: 'https://other.example.org' }),
        await preflight('POST'),
        await allowed(gateway, 'post', { Origin: PAGE }),
      ],
      [undefined, undefined, undefined],
    );
    assert.match((await gateway.as('public').get('/service/dataflow')).headers.vary, /Origin.*Authorization/);
  });
});
