import assert from 'node:assert/strict';
import { series } from './files.js';
import { months } from './months.js';

/** The members of the euro area in 1999 and 2000. */
export const FOUNDERS = 'AT BE DE ES FI FR IE IT LU NL PT'.split(' ');

const loansOfType =
  (type, suffix = 'E') =>
  (area, first, values, attributes) =>
    series('BSI', `M.${area}.N.A.A20.A.${type}.U2.2240.Z01.${suffix}`, first && months(first, values), attributes);

// Each of these gives the rows of one series on loans to firms, as in `stocks('DE', '2024-01', [100, 110])`.
export const stocks = loansOfType('1');
/** The transactions, which the ECB also calls flows. */
export const flows = loansOfType('4');
export const reclassified = loansOfType('5');
export const revalued = loansOfType('7');
export const index = loansOfType('I');
export const growth = loansOfType('I', 'A');

export const flagged = (value, OBS_CONF) => [value, { OBS_CONF }];
export const withStatus = (value, OBS_STATUS) => [value, { OBS_STATUS }];

/** Compiles a flow, checks that the compilation is accepted, and returns its receipt. */
export async function compiled(gateway, flow = 'BSI', query = '') {
  const { body, text } = await gateway.as('compiler').post(`/api/flows/${flow}/compile${query}`);
  assert.equal(body.status, 'accepted', text);
  return body;
}

/** The `not-derived` findings that a compilation's receipt has for one series, each as its period and its message. */
export function notDerivedIn({ findings }, { key }) {
  return findings
    .filter((finding) => finding.rule === 'not-derived' && finding.key === key)
    .map(({ period, message }) => `${period ?? 'all'} ${message}`);
}

/** Checks that two series have the same periods, and the same values within a tolerance. */
export function assertClose(actual, expected, tolerance = 1e-9) {
  assert.deepEqual(Object.keys(actual), Object.keys(expected));
  for (const [period, value] of Object.entries(expected))
    assert.ok(
      Object.is(actual[period], value) || Math.abs(actual[period] - value) <= tolerance,
      `${period}: ${actual[period]} is not ${value}`,
    );
}
