import type { Knex } from 'knex';
import * as ledger from './001-ledger.js';

/** Every migration, oldest first. One that has been released is never edited: add another. */
export const MIGRATIONS: ReadonlyMap<string, { up(knex: Knex): Promise<void> }> = new Map([['001-ledger', ledger]]);
