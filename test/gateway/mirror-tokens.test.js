import assert from 'node:assert/strict';
import { flagged } from '../support/derived.js';
import { loans, rulesOf } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { store } from '../support/publications.js';

/** Mirrors a free value with a reader's token, and then the flag C that the source gives it. */
async function mirrorStricterFlag(reader) {
  const source = await aGateway({ stored: loans('DE', { '2026-09': 5 }) });
  const mirror = await aGateway();
  const poll = (updatedAfter) => source.as(reader).query(loans('DE'), { updatedAfter, format: 'sdmx-csv-2.0' });
  const first = await poll('2000-01-01T00:00:00Z');
  await mirror.as('compiler').send(first.bytes);
  await store(source, loans('DE', { '2026-09': flagged(5, 'C') }));
  const receipt = await mirror.as('compiler').send((await poll(first.headers['x-as-of'])).bytes);
  return { receipt, shown: await mirror.as('public').values(loans('DE')) };
}

describe('a gateway that mirrors a value which its source then hides', () => {
  it("hides it too, if it is fed with a compiler's token", async () => {
    const { receipt, shown } = await mirrorStricterFlag('compiler');
    assert.deepEqual([receipt.status, shown], ['accepted', { '2026-09': NaN }]);
  });

  it("rejects the masked observation, if it is fed with a consumer's token", async () => {
    const { receipt, shown } = await mirrorStricterFlag('consumer');
    assert.deepEqual([rulesOf(receipt), shown], [['error masked-value'], { '2026-09': 5 }]);
  });
});
