import assert from 'node:assert/strict';
import { flagged } from '../support/derived.js';
import { loans, prices, rates, shares } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { PRICES } from '../support/xml.js';

const MIR_ONLY = { role: 'reporter', areas: ['DE'], flows: ['MIR'] };
const SECRET = { '2026-08': flagged(7.25, 'C') };

function aGatewayWithSecrets() {
  return aGateway({
    structures: PRICES,
    stored: [
      loans('DE', { '2026-07': flagged(3, 'N'), ...SECRET }),
      rates('DE', SECRET),
      prices('DE', SECRET),
      // A share over 100 per cent opens a quality finding.
      shares('DE', { 2025: 725 }, { AVAILABILITY: 'E' }),
    ],
  });
}

describe('a reporter whose account names flows', () => {
  it('reads its area whole in those flows, and elsewhere as a consumer', async () => {
    const gateway = await aGatewayWithSecrets();
    const reporter = gateway.as('rates-de', MIR_ONLY);
    assert.deepEqual(await reporter.values(rates('DE')), { '2026-08': 7.25 });
    assert.deepEqual(await reporter.values(loans('DE')), { '2026-07': 3, '2026-08': NaN });
    assert.deepEqual(await reporter.values(prices('DE'), { includeHistory: true }), { '2026-08': NaN });
    await gateway.assertHidden('rates-de', shares('DE'));
  });

  it("gets a consumer's counts, search results and availability in the other flows", async () => {
    const gateway = await aGatewayWithSecrets();
    gateway.as('rates-de', MIR_ONLY).token();
    for (const path of [
      '/api/flows/SSI',
      '/api/flows/SSI/series',
      `/api/search?q=${shares('DE').key}`,
      '/service/availableconstraint/SSI',
    ]) {
      const answerOf = async (name) => {
        const { status, text } = await gateway.as(name).get(path);
        return [status, text];
      };
      assert.deepEqual(await answerOf('rates-de'), await answerOf('consumer'), path);
      assert.notDeepEqual(await answerOf('rates-de'), await answerOf('ncb-de'), path);
    }
  });

  it('gets no findings, status, template or formula of the other flows', async () => {
    const gateway = await aGatewayWithSecrets();
    const reporter = gateway.as('rates-de', MIR_ONLY);
    const [finding] = (await gateway.as('ncb-de').get('/api/findings?flow=SSI')).body.findings;
    assert.equal((await reporter.get('/api/findings')).body.total, 0);
    assert.equal(
      (await reporter.post(`/api/findings/${finding.id}/explain?reason=a`)).body.detail,
      `You have no finding ${finding.id}.`,
    );
    assert.deepEqual((await reporter.get('/api/status?flow=BSI')).body.reports, []);
    assert.equal((await reporter.get('/api/template?flow=BSI')).status, 403);
    assert.equal((await reporter.get(`/api/flows/BSI/formula?key=${loans('DE').key}&period=2026-08`)).status, 403);
  });

  it('differs from a reporter whose account names none, which reads its area whole in every flow', async () => {
    const gateway = await aGatewayWithSecrets();
    assert.deepEqual(await gateway.as('ncb-de').values(prices('DE')), { '2026-08': 7.25 });
  });
});
