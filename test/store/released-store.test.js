import assert from 'node:assert/strict';
import { gunzipSync } from 'node:zlib';
import { aFile } from '../support/cleanup.js';
import { run } from '../support/command.js';
import { aDatabase } from '../support/database.js';
import { assertOpensWhole, readFixture } from '../support/released-store.js';

describe('a SQLite store made by release 0.1.0', () => {
  const tokens = JSON.parse(readFixture('store-0.1.0.tokens.json'));
  const aCopy = () => aFile(gunzipSync(readFixture('store-0.1.0.db.gz')), 'old.db');

  it('opens whole as a store', () => assertOpensWhole(aCopy(), tokens));

  it('opens whole as a backup', async () => {
    const db = await aDatabase();
    assert.equal((await run(['restore', aCopy(), '--db', db])).status, 0);
    await assertOpensWhole(db, tokens);
  });
});
