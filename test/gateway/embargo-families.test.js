import assert from 'node:assert/strict';
import { readOperatorFiles } from '#src/gateway/families/load.js';
import { replaceRecord } from '#src/gateway/families/record.js';
import { bsiWithEmbargo, embargoed } from '../support/embargoes.js';
import { loans } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { store } from '../support/publications.js';

const END = '2026-10-13T08:00:00.000Z';
const LATER = '2026-10-14T08:00:00.000Z';

describe('an embargo that is due while the family file with EMBARGO_TIME is not recorded', () => {
  it('takes the write lock only once, and ends when the file is recorded again', async () => {
    const files = await readOperatorFiles(bsiWithEmbargo());
    const gateway = await aGateway();
    const reader = gateway.as('public');
    await replaceRecord(gateway.core, files, 'operator');
    await store(gateway, loans('DE', { '2026-09': embargoed(7, END) }));
    await replaceRecord(gateway.core, [], 'operator');
    gateway.setTime(LATER);
    assert.deepEqual(await reader.values(loans('DE')), { '2026-09': NaN });

    let writes = 0;
    const write = gateway.core.store.write.bind(gateway.core.store);
    gateway.core.store.write = (...work) => {
      writes++;
      return write(...work);
    };
    await gateway.tick();
    assert.deepEqual(await reader.values(loans('DE')), { '2026-09': NaN });
    assert.equal(writes, 0);

    await store(gateway, loans('FR', { '2026-09': 8 }));
    const updatedAfter = (await reader.query(loans('DE'))).headers['x-as-of'];
    await replaceRecord(gateway.core, files, 'operator');
    assert.deepEqual(await reader.values(loans('DE')), { '2026-09': 7 });
    assert.ok((await reader.cells(loans('DE'), 'OBS_VALUE', { updatedAfter })).includes('7'));
  });
});
