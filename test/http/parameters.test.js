import assert from 'node:assert/strict';
import { loans } from '../support/files.js';
import { aGateway } from '../support/gateway.js';

const DATA_1 = '/service/data/BSI';
const DATA_2 = '/sdmx/v2/data/dataflow/ECB/BSI/1.0';
const ANY_COUNT = 'a whole number from 1 to 2147483647';
const BAD_BODY = 'The body must be empty, {"reason": "…"}, or the form reason=….';
const NOT_ONE_ARTEFACT = 'The path must name one artefact in full, without wildcards: TYPE/AGENCY/ID/VERSION.';

const aLoadedGateway = (settings) =>
  aGateway({ stored: loans('DE', { '2026-07': 100, '2026-08': 101, '2026-09': 102 }), ...settings });

/** Sends a request, such as `GET /api/about`, and returns the status and the error message of the answer. */
async function ask(caller, request, options) {
  const [method, url] = request.split(' ');
  const { status, body, text } = await caller.request(method.toLowerCase(), url, options);
  const message = body?.detail ?? /<\w+:Text[^>]*>([^<]*)</.exec(text)?.[1].replaceAll('&quot;', '"');
  return { status, message };
}

/** Checks rows of a request, its status, and its message. A message that ends in `...` need only start so. */
async function assertAnswers(caller, rows) {
  for (const [request, status, message, options] of rows) {
    const answer = await ask(caller, request, options);
    if (message?.endsWith('...')) answer.message = `${answer.message?.slice(0, message.length - 3)}...`;
    assert.deepEqual(answer, { status, message }, request);
  }
}

describe('request parameters', () => {
  it('are rejected if the route does not know them, or if they are given twice with different values', async () => {
    await assertAnswers((await aLoadedGateway()).as('compiler'), [
      ['GET /api/audit?size=1', 400, 'The parameter "size" is not known. Known here: limit, before.'],
      ['GET /api/audit?constructor', 400, 'The parameter "constructor" is not known. Known here: limit, before.'],
      ['GET /api/about?limit=1', 400, 'The parameter "limit" is not known. This route takes none.'],
      [`GET ${DATA_1}?c[FREQ]=M`, 400, 'The parameter "c[FREQ]" is not known. Known here: startPeriod, ...'],
      [`GET ${DATA_2}?startPeriod=2026`, 400, 'The parameter "startPeriod" is not known. Known here: c[COMPONENT]...'],
      ['GET /api/audit?limit=1&limit=2', 400, 'limit is given twice. Give it once.'],
      ['GET /api/audit?limit=&limit=2', 400, 'limit is given twice. Give it once.'],
      [`GET ${DATA_2}?c[FREQ]=M&c[FREQ]=Q`, 400, 'c[FREQ] is given twice. Give it once.'],
      ['GET /api/audit?limit=1&&limit=1', 200],
      [`GET ${DATA_2}?c[FREQ]=M&c%5BFREQ%5D=M&c[REF_AREA]=DE`, 200],
      ['GET /healthz?anything=1', 200],
    ]);
  });

  it('count as absent if they are empty, except for flags and filters', async () => {
    await assertAnswers((await aLoadedGateway()).as('compiler'), [
      [`GET ${DATA_1}?startPeriod=&detail=&lastNObservations&format=`, 200],
      ['GET /api/findings?status=&limit=', 200],
      ['GET /sdmx/v2/structure/dataflow?asOf=', 200],
      ['GET /api/template?flow=', 400, 'The parameter flow is missing.'],
      ['GET /api/flows/BSI/formula?key=M', 400, 'The parameter period is missing.'],
      ['POST /api/flows/BSI/compile?dryRun', 400, 'dryRun is "", and must be true or false.'],
      ['POST /api/transmissions?ignoreTest=', 400, 'ignoreTest is "", and must be true or false.'],
      ['GET /service/schema/dataflow/ECB/BSI?explicitMeasure', 400, 'explicitMeasure is "", and must be ...'],
      [`GET ${DATA_2}?c[FREQ]=`, 400, 'c[FREQ] has the condition "". ...'],
    ]);
  });

  it('take a number in digits alone, and within the range of the route', async () => {
    await assertAnswers((await aLoadedGateway()).as('compiler'), [
      ['GET /api/audit?limit=0500&before=2147483647', 200],
      ['GET /api/audit?limit=501', 400, 'limit is "501", and must be a whole number from 1 to 500.'],
      ['GET /api/audit?before=2147483648', 400, `before is "2147483648", and must be ${ANY_COUNT}.`],
      ['GET /api/transmissions/1/changes?limit=0', 400, 'limit is "0", and must be a whole number from 1 to 100000.'],
      [`GET ${DATA_2}?offset=0&limit=501`, 200],
      [`GET ${DATA_2}?offset=-1`, 400, 'offset is "-1", and must be a whole number from 0 to 2147483647.'],
      [`GET ${DATA_1}?lastNObservations=1e2`, 400, `lastNObservations is "1e2", and must be ${ANY_COUNT}.`],
      [`GET ${DATA_1}?lastNObservations=1.0`, 400, `lastNObservations is "1.0", and must be ${ANY_COUNT}.`],
    ]);
  });

  it('take a word in any case', async () => {
    await assertAnswers((await aLoadedGateway()).as('compiler'), [
      [`GET ${DATA_1}?detail=DataOnly&includeHistory=FALSE&dimensionAtObservation=alldimensions`, 200],
      ['GET /service/DataFlow/ECB/BSI/latest?detail=RAW&references=CodeList,hierarchy', 200],
      [`GET ${DATA_1}?includeHistory=1`, 400, 'includeHistory is "1", and must be one of true, false.'],
      ['GET /api/calendar?format=XML', 400, 'format is "XML", and must be one of json, ics.'],
      ['GET /service/dataflow?references=none,Odd', 400, 'references "Odd" is not known. ...'],
      ['GET /service/availableconstraint/BSI?references=none,Odd', 400, 'references has "odd", and here takes ...'],
    ]);
  });

  it('keep a raw plus in SDMX queries, and take it for a space elsewhere', async () => {
    await assertAnswers((await aLoadedGateway()).as('compiler'), [
      [`GET ${DATA_1}?detail=a+b=c`, 400, 'detail is "a+b=c", and must be ...'],
      ['GET /api/audit?limit=a+b%2Bc', 400, 'limit is "a b+c", and must be ...'],
      [`GET ${DATA_1}?updatedAfter=2020-01-01T00%253A00%253A00%252B01%253A00`, 200],
      ['GET /service/dataflow/ECB/BSI/1.0+2.0', 200],
      ['GET /sdmx/v2/structure/dataflow/ECB/BSI/1.0+2.0', 400, 'The version "1.0+2.0" is malformed. ...'],
    ]);
  });

  it('get 404 for a path that names no record, and 501 for what the gateway does not implement', async () => {
    await assertAnswers((await aLoadedGateway()).as('compiler'), [
      ['GET /api/transmissions/01', 200],
      ['GET /api/transmissions/1234567890', 404, '"1234567890" is not the id of a transmission.'],
      ['POST /api/findings/x/accept', 404, '"x" is not the id of a finding.'],
      ['GET /sdmx/v2/data/Nope', 400, 'The context "nope" is not known. ...'],
      ['GET /sdmx/v2/data/metadataflow', 501, 'Reference metadata are not supported.'],
      ['GET /service/hierarchy', 501, 'The resource "hierarchy" is not supported. ...'],
      [`GET ${DATA_2}?reportingYearStartDay=-01-01`, 200],
      ['GET /service/schema/dataflow/ECB/BSI?explicitMeasure=true', 501, 'explicitMeasure=true is not supported.'],
      ['DELETE /sdmx/v2/structure/codelist/ECB/CL_FREQ/~', 400, NOT_ONE_ARTEFACT],
      ['DELETE /sdmx/v2/structure/organisationscheme/ECB/X/1.0', 400, NOT_ONE_ARTEFACT],
    ]);
  });

  it("are checked by name before the caller's rights, and by value after them", async () => {
    await assertAnswers((await aLoadedGateway({ isPublic: false })).as('public'), [
      [`GET ${DATA_1}?odd=1`, 400, 'The parameter "odd" is not known. ...'],
      [`GET ${DATA_1}?detail=odd`, 401, 'Data need a token here. ...'],
      ['GET /sdmx/v2/availability/odd?mode=odd', 401, 'Data need a token here. ...'],
      ['GET /api/flows/BSI/series?limit=0', 401, 'Data need a token here. ...'],
      ['GET /api/calendar?format=odd', 401, 'Data need a token here. ...'],
    ]);
    const consumer = (await aGateway()).as('consumer');
    for (const request of [
      'POST /api/transmissions?dryRun',
      'POST /api/transmissions/x/approve',
      'POST /api/flows/BSI/compile?dryRun',
      'GET /api/flows/BSI/formula',
      'GET /api/audit?limit=0',
      'DELETE /sdmx/v2/structure/odd/ECB/X/1.0',
    ]) {
      assert.equal((await ask(consumer, request)).status, 403, request);
    }
  });

  it('report the same error first, whatever their order in the URL', async () => {
    const wantsAnImage = { headers: { Accept: 'image/png' } };
    await assertAnswers((await aLoadedGateway()).as('compiler'), [
      [`GET ${DATA_1}?detail=x&lastNObservations=x`, 400, `lastNObservations is "x", and must be ${ANY_COUNT}.`],
      [`GET ${DATA_1}?format=x&includeHistory=x`, 400, 'includeHistory is "x", and must be ...'],
      [`GET ${DATA_1}?labels=x&format=x`, 406, 'The format "x" is not known. ...'],
      [`GET ${DATA_1}/all/a,b,c,d?startPeriod=x`, 400, 'The providerRef "a,b,c,d" is malformed. ...'],
      ['GET /sdmx/v2/data/odd?reportingYearStartDay=--04-01', 501, 'reportingYearStartDay can only be --01-01...'],
      ['GET /sdmx/v2/structure/odd?detail=x&asOf=x', 501, 'asOf is not supported for structures...'],
      ['GET /service/odd?references=x&detail=x', 400, 'detail is "x", and must be ...'],
      ['GET /api/calendar?startPeriod=x', 406, 'Nothing can be served as "image/png". ...', wantsAnImage],
      ['GET /api/transmissions?limit=x&before=x', 400, `before is "x", and must be ${ANY_COUNT}.`],
      ['GET /api/audit?before=x&limit=x', 400, 'limit is "x", and must be ...'],
      ['GET /api/transmissions/x/changes?offset=x', 400, 'offset is "x", and must be ...'],
      ['POST /api/transmissions/x/approve', 400, BAD_BODY, { body: '{' }],
      ['POST /api/findings/x/explain', 404, '"x" is not the id of a finding.', { body: '{' }],
    ]);
  });

  it('take a reason from the query, or from a body that has nothing else', async () => {
    const compiler = (await aLoadedGateway()).as('compiler');
    const approve = 'POST /api/transmissions/1/approve';
    for (const body of ['{"reason":1}', '{"why":"a"}', '{"__proto__":"a"}', '{"reason":"a"', 'why=a', '[]'])
      assert.deepEqual(await ask(compiler, approve, { body }), { status: 400, message: BAD_BODY }, body);
    // The transmission is not held, so a request with a valid reason gets as far as 409.
    for (const body of ['', '{}', '{"reason":null}', ' {"reason":"a"} ', 'reason=a'])
      assert.equal((await ask(compiler, approve, { body })).status, 409, body);
    assert.equal((await ask(compiler, `${approve}?reason=a`, { body: '{' })).status, 409);
  });
});
