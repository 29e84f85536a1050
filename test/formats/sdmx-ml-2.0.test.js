import assert from 'node:assert/strict';
import { prices, rulesOf } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { PRICES } from '../support/xml.js';

const BASE = 'http://www.SDMX.org/resources/SDMXML/schemas/v2_0';
const message = (root, dataSet, header = '') =>
  `<${root} xmlns="${BASE}/message" xmlns:g="${BASE}/generic" xmlns:p="urn:prices"><Header><ID>T</ID>${header}</Header>\n${dataSet}</${root}>`;
const values = (name, pairs) =>
  `<g:${name}>${Object.entries(pairs)
    .map(([id, value]) => `<g:Value concept="${id}" value="${value}"/>`)
    .join('')}</g:${name}>`;

const COMPACT = `<p:DataSet SOURCE_AGENCY="s"><p:SiblingGroup REF_AREA="DE" PRODUCT="BREAD" TITLE="t"/>
  <p:Series FREQ="M" REF_AREA="DE" PRODUCT="BREAD" BREAKS="b"><p:Obs TIME_PERIOD="2026-08" OBS_VALUE="1.5" OBS_STATUS="A"/>
  <p:Obs TIME_PERIOD="2026-09" OBS_VALUE="NaN" OBS_STATUS="L"/></p:Series></p:DataSet>`;
const observation = (period, value, OBS_STATUS) =>
  `<g:Obs><g:Time>${period}</g:Time><g:ObsValue value="${value}"/>${values('Attributes', { OBS_STATUS })}</g:Obs>`;
const GENERIC = `<DataSet><g:KeyFamilyRef>ECB_PRICES1</g:KeyFamilyRef>${values('Attributes', { SOURCE_AGENCY: 's' })}
  <g:Group type="Sibling">${values('GroupKey', { REF_AREA: 'DE', PRODUCT: 'BREAD' })}${values('Attributes', { TITLE: 't' })}
  <g:Series>${values('SeriesKey', { FREQ: 'M', REF_AREA: 'DE', PRODUCT: 'BREAD' })}${values('Attributes', { BREAKS: 'b' })}
  ${observation('2026-08', 1.5, 'A')}${observation('2026-09', 'NaN', 'L')}</g:Series></g:Group></DataSet>`;

describe('SDMX-ML 2.0', () => {
  for (const [what, file, parameters] of [
    ['compact data, with the flow from its sender', message('CompactData', COMPACT), { flow: 'PRICES' }],
    [
      'compact data that name their key family',
      message('CompactData', COMPACT, '<KeyFamilyRef>ECB_PRICES1</KeyFamilyRef>'),
    ],
    ['generic data', message('GenericData', GENERIC)],
    ['generic data in a group of messages', message('MessageGroup', GENERIC.replaceAll('DataSet>', 'g:DataSet>'))],
  ]) {
    it(`is read as ${what}`, async () => {
      const compiler = (await aGateway({ structures: PRICES })).as('compiler');
      assert.deepEqual((await compiler.send(file, parameters)).findings, []);
      assert.deepEqual(
        await compiler.cells(prices('DE'), 'TIME_PERIOD OBS_VALUE OBS_STATUS BREAKS TITLE SOURCE_AGENCY'),
        ['2026-08 1.5 A b t s', '2026-09 - L b t s'],
      );
    });
  }

  it('deletes where its header says so, and only rehearses a test', async () => {
    const compiler = (await aGateway({ structures: PRICES, stored: prices('DE', { '2026-08': 1, '2026-09': 2 }) })).as(
      'compiler',
    );
    const dataSet =
      '<p:DataSet><p:Series FREQ="M" REF_AREA="DE" PRODUCT="BREAD"><p:Obs TIME_PERIOD="2026-08"/></p:Series></p:DataSet>';
    const file = message('CompactData', dataSet, '<Test>true</Test><DataSetAction>Delete</DataSetAction>');
    assert.deepEqual(rulesOf(await compiler.send(file, { flow: 'PRICES' })), ['warning test-message']);
    await compiler.send(file, { flow: 'PRICES', ignoreTest: true });
    assert.deepEqual(await compiler.values(prices('DE')), { '2026-09': 2 });
  });
});
