import assert from 'node:assert/strict';
import { FOUNDERS } from './derived.js';
import { series } from './files.js';

/** Posts to a route of publications as the compiler, and returns the answer, which must be a success. */
async function post(gateway, path) {
  const { status, body, text } = await gateway.as('compiler').post(`/api/publications${path}`);
  assert.ok(status < 300, text);
  return body;
}

export const setMode = (gateway, flow, mode) => post(gateway, `/mode?flow=${flow}&mode=${mode}`);
export const publish = (gateway, flow, at) => post(gateway, `?${new URLSearchParams({ flow, ...(at && { at }) })}`);
export const cancel = (gateway, { id }) => post(gateway, `/${id}/cancel`);

/** Sends a file as the compiler, and checks that it is accepted. */
export async function store(gateway, file) {
  const receipt = await gateway.as('compiler').send(file);
  assert.equal(receipt.status, 'accepted', JSON.stringify(receipt.findings));
  return receipt;
}

/** Rates on outstanding loans in MIR, and the stocks in BSI by which the euro area's rate weights them. */
export const outstanding = (area, ...rest) => series('MIR', `M.${area}.B.A20.A.R.A.2240.EUR.O`, ...rest);
export const weights = (area, ...rest) => series('BSI', `M.${area}.N.A.A20.A.1.U2.2240.EUR.E`, ...rest);

/** For some months of 2000: the rate 13 in Germany and 2 elsewhere, all with the weight 10. Their average is 3. */
export function ratesAndWeights(...periods) {
  const each = (value) => Object.fromEntries(periods.map((period) => [period, value]));
  return FOUNDERS.flatMap((area) => [outstanding(area, each(area === 'DE' ? 13 : 2)), weights(area, each(10))]);
}

/** Puts a row into each table that publications use. */
export function fillPublicationTables({ core }) {
  return core.store.write(async ({ ledger, publications }) => {
    const flow = 'ECB:OFI(1.0)';
    const { commit } = await ledger.head();
    const wait = { commitId: commit.id, inputFlow: flow, inputCommitId: commit.id, periodIds: [] };
    await publications.startSpan(flow, commit);
    await publications.add({
      flow,
      commitId: commit.id,
      opensAt: new Date('2030'),
      addedAt: commit.time,
      addedBy: 'a',
    });
    await publications.addFlagCommit(flow, commit.id);
    await publications.addWaits(flow, new Map([['Q.DE', [wait]]]));
    await publications.addLocks(flow, commit.id, new Map([['Q.DE', []]]));
  });
}
