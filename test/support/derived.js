import assert from 'node:assert/strict';
import { series } from './files.js';
import { months } from './months.js';

export const FOUNDERS = 'AT BE DE ES FI FR IE IT LU NL PT'.split(' ');

const ofType =
  (type, suffix = 'E') =>
  (area, first, values, attributes) =>
    series('BSI', `M.${area}.N.A.A20.A.${type}.U2.2240.Z01.${suffix}`, first && months(first, values), attributes);

/** Loans to firms, by month from a first one on. */
export const [stocks, flows, reclassified, revalued, index] = ['1', '4', '5', '7', 'I'].map((type) => ofType(type));
export const growth = ofType('I', 'A');

export const flagged = (value, OBS_CONF) => [value, { OBS_CONF }];
export const withStatus = (value, OBS_STATUS) => [value, { OBS_STATUS }];

export async function compiled(gateway, flow = 'BSI', query = '') {
  const { body, text } = await gateway.as('compiler').post(`/api/flows/${flow}/compile${query}`);
  assert.equal(body.status, 'accepted', text);
  return body;
}

/** What a compilation says that it could not derive of one series. */
export function shortfallsOf({ findings }, { key }) {
  return findings
    .filter((one) => one.rule === 'not-derived' && one.key === key)
    .map(({ period, message }) => `${period ?? 'all'} ${message}`);
}

export function assertClose(actual, expected, tolerance = 1e-9) {
  assert.deepEqual(Object.keys(actual), Object.keys(expected));
  for (const [period, value] of Object.entries(expected))
    assert.ok(
      Object.is(actual[period], value) || Math.abs(actual[period] - value) <= tolerance,
      `${period}: ${actual[period]} is not ${value}`,
    );
}
