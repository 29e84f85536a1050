import assert from 'node:assert/strict';
import { aGateway } from '../support/gateway.js';
import { codelist, PRICES, structureMessage } from '../support/xml.js';

async function aReader() {
  const gateway = await aGateway({ structures: PRICES, isPublic: false });
  await gateway.load(structureMessage(codelist('CL_X', { A: 'a' }, '1.9'), codelist('CL_X', { B: 'b' }, '1.10')));
  return gateway.as('public');
}

const artefactsIn = (text) =>
  [...text.matchAll(/<str:(?:Codelist|ConceptScheme|DataStructure|Dataflow) urn="[^"]*=ECB:(.*?)"/g)]
    .map(([, id]) => id.replace('(1.0)', ''))
    .sort()
    .join(' ');
const CHILDREN = 'CL_AREA_EE CL_FREQ CL_OBS_CONF CL_OBS_STATUS CL_PRODUCT ECB_CONCEPTS';

describe('a structure query', () => {
  it('finds artefacts and their relatives, without a token', async () => {
    const reader = await aReader();
    for (const [path, expected] of Object.entries({
      'dataflow/all/PRICES+BSI/latest/': 'BSI PRICES',
      'codelist/ECB/CL_X': 'CL_X(1.10)',
      'codelist/ECB/CL_X/all': 'CL_X(1.10) CL_X(1.9)',
      'codelist/ECB/CL_X/1.9/all?detail=full&references=none': 'CL_X(1.9)',
      'structure/ECB/PRICES+CL_FREQ': 'CL_FREQ PRICES',
      'dataflow/ECB/PRICES?references=children': 'ECB_PRICES1 PRICES',
      'dataflow/ECB/PRICES?references=descendants': `${CHILDREN} ECB_PRICES1 PRICES`,
      'dataflow/ECB/PRICES?references=conceptscheme': 'ECB_CONCEPTS PRICES',
      'datastructure/ECB/ECB_PRICES1?references=all': `${CHILDREN} ECB_PRICES1 PRICES`,
      'datastructure/ECB/ECB_PRICES1?references=dataflow': 'ECB_PRICES1 PRICES',
      'codelist/ECB/CL_PRODUCT?references=parents': 'CL_PRODUCT ECB_PRICES1',
      'codelist/ECB/CL_PRODUCT?references=parentsandsiblings': `${CHILDREN} ECB_PRICES1`,
    })) {
      const { headers, text } = await reader.get(`/service/${path}`);
      assert.deepEqual(
        [headers['content-type'], artefactsIn(text)],
        ['application/vnd.sdmx.structure+xml;version=2.1', expected],
        path,
      );
    }
    for (const path of ['dataflow', 'dataflow/ECB/latest'])
      assert.match(artefactsIn((await reader.get(`/service/${path}`)).text), /^BSI MIR .*PRICES SSI$/);
  });

  it('gives single items as a partial scheme', async () => {
    const { text } = await (await aReader()).get('/service/codelist/ECB/CL_FREQ/latest/M+Q');
    assert.match(text, /isPartial="true"/);
    assert.deepEqual(
      [...text.matchAll(/<str:Code .*?id="(.)"><com:Name xml:lang="en">(\w+)/g)].map((match) => match.slice(1).join()),
      ['M,Monthly', 'Q,Quarterly'],
    );
  });

  it('gives stubs, or only the concepts in use, as detail asks', async () => {
    const reader = await aReader();
    const counts = async (detail) => {
      const { text } = await reader.get(
        `/service/datastructure/ECB/ECB_PRICES1?references=conceptscheme&detail=${detail}`,
      );
      return [/<str:Dimension id/g, /<str:Concept /g].map((pattern) => text.match(pattern)?.length ?? 0);
    };
    assert.deepEqual(
      [await counts('allstubs'), await counts('referencestubs'), await counts('full')],
      [
        [0, 0],
        [3, 0],
        [3, 363],
      ],
    );
    assert.ok((await counts('referencepartial'))[1] <= 12);
  });

  it('is refused with a status that says why', async () => {
    const reader = await aReader();
    for (const [path, status] of Object.entries({
      'codelist/ECB/CL_NONE': 404,
      'codelist/BIS': 404,
      'codelist/ECB/CL_FREQ/1.0/ZZ': 404,
      'codelist?references=cousins': 400,
      'codelist?detail=some': 400,
      'codelist?lang=de': 400,
      nonsense: 400,
      structureset: 501,
      'metadata/BSI': 501,
      'dataflow?references=everything': 400,
    })) {
      assert.equal((await reader.get(`/service/${path}`)).status, status, path);
    }
    assert.equal((await reader.get('/service/dataflow', { Accept: 'image/png' })).status, 406);
  });

  it('gets 304 until structures are loaded', async () => {
    const gateway = await aGateway();
    const headers = { 'If-None-Match': (await gateway.as('public').get('/service/dataflow')).headers.etag };
    assert.equal((await gateway.as('public').get('/service/dataflow', headers)).status, 304);
    await gateway.load(PRICES);
    assert.equal((await gateway.as('public').get('/service/dataflow', headers)).status, 200);
  });
});
