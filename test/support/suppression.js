import assert from 'node:assert/strict';
import { series } from './files.js';

/** The rows of a series on loans to firms with one maturity, as in `maturity('MT', 'F', { '2025-06': 137 })`. */
export const maturity = (area, code, periods, attributes, { type = '1', freq = 'M' } = {}) =>
  series('BSI', `${freq}.${area}.N.A.A20.${code}.${type}.U2.2240.Z01.E`, periods, attributes);

/** The rows of several maturities in one period, as in `maturities('MT', '2025-06', { A: 1000, F: 137 })`. */
export const maturities = (area, period, values) =>
  Object.entries(values).flatMap(([code, value]) => maturity(area, code, { [period]: value }));

/** Every observation of a flow that is masked for a caller, as its key, its period and its OBS_CONF. */
export async function maskedFor(gateway, name, flow = 'BSI', key = 'all') {
  const rows = await gateway.as(name).rows({ flow, key });
  return rows
    .filter(({ OBS_STATUS }) => OBS_STATUS === 'Q')
    .map(({ KEY, TIME_PERIOD, OBS_CONF }) => `${KEY.slice(flow.length + 1)} ${TIME_PERIOD} ${OBS_CONF}`);
}

/** The line that `maskedFor` has for one observation. */
export const masked = ({ key }, period, flag) => `${key} ${period} ${flag}`;

/** The audit of a flow, for one reader or for all. */
export async function auditOf(gateway, flow = 'BSI', reader) {
  const query = reader ? `?reader=${reader}` : '';
  const { status, body, text } = await gateway.as('compiler').get(`/api/flows/${flow}/disclosure${query}`);
  assert.equal(status, 200, text);
  return body;
}

/** Checks that no reader can work out any hidden value of a flow. */
export async function assertSafe(gateway, flow = 'BSI') {
  const { rows, recoverable } = await auditOf(gateway, flow);
  assert.deepEqual([recoverable, rows.filter(({ kind }) => kind !== 'change')], [0, []]);
}
