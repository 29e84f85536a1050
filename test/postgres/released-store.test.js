import { gunzipSync } from 'node:zlib';
import pg from 'pg';
import { aDatabase } from '../support/database.js';
import { assertOpensWhole, readFixture } from '../support/released-store.js';

describe('a PostgreSQL store made by release 0.1.0', () => {
  it('opens whole', async () => {
    const db = await aDatabase();
    const client = new pg.Client(db);
    await client.connect();
    try {
      await client.query(gunzipSync(readFixture('store-0.1.0.postgres.sql.gz')).toString());
    } finally {
      await client.end();
    }
    await assertOpensWhole(db, JSON.parse(readFixture('store-0.1.0.postgres.tokens.json')));
  });
});
