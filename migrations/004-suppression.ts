import type { Knex } from 'knex';

const BLOCKS_PER_PAGE = 1000;

/** Where block format 1 has the length of its JSON, and the JSON itself, which lists all attributes in the block. */
const JSON_LENGTH_AT = 22;
const JSON_AT = 26;
const RESTRICTION = /\["(?:OBS_CONF|CONF_STATUS|CONF_STATUS_OBS)","(?!F")|\["AVAILABILITY","(?!A")/;

/** What secondary suppression keeps beside the blocks. It is filled from the stored data, and changes none of them. */
export async function up(knex: Knex): Promise<void> {
  await knex.schema.createTable('flagged_series', (table) => {
    table.text('flow').notNullable();
    table.text('key').notNullable();
    table.primary(['flow', 'key']);
  });
  await knex.schema.createTable('freed_series', (table) => {
    table.text('flow').notNullable();
    table.text('key').notNullable();
    table.primary(['flow', 'key']);
  });
  await knex.schema.createTable('compilations', (table) => {
    table.text('flow').notNullable();
    table.integer('commit_id').notNullable();
    table.primary(['flow', 'commit_id']);
  });
  await listFlaggedSeries(knex);
  await listCompilations(knex);
}

async function listFlaggedSeries(knex: Knex): Promise<void> {
  let after: [string, string, number] = ['', '', 0];
  for (;;) {
    const rows = await knex('change_log')
      .whereRaw('(flow, key, commit_id) > (?, ?, ?)', after)
      .orderBy(['flow', 'key', 'commit_id'])
      .limit(BLOCKS_PER_PAGE)
      .select<{ flow: string; key: string; commit_id: number; block: Buffer }[]>();
    for (const { flow, key, commit_id: commitId, block } of rows) {
      after = [flow, key, commitId];
      // A block that is too short is damaged. `verify` reports it, and it must not keep the store from opening.
      const length = block.length < JSON_AT ? 0 : block.readUInt32LE(JSON_LENGTH_AT);
      if (RESTRICTION.test(block.toString('utf8', JSON_AT, JSON_AT + length)))
        await knex('flagged_series').insert({ flow, key }).onConflict(['flow', 'key']).ignore();
    }
    if (rows.length < BLOCKS_PER_PAGE) return;
  }
}

/** Until now, only the note of its receipt has told a compilation from a file. */
async function listCompilations(knex: Knex): Promise<void> {
  for (const flow of await knex('derived_series').distinct().pluck<string[]>('flow')) {
    const id = /:(.*)\(/.exec(flow)?.[1];
    const rows = await knex('commits')
      .join('transmissions', 'transmissions.id', 'commits.transmission_id')
      .where('transmissions.receipt', 'like', `%"note":"Compilation of ${id}"%`)
      .select<{ id: number }[]>('commits.id');
    for (const row of rows) await knex('compilations').insert({ flow, commit_id: row.id });
  }
}
