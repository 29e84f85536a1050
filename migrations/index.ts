import type { Knex } from 'knex';
import * as ledger from './001-ledger.js';
import * as reportingCycle from './002-reporting-cycle.js';
import * as quality from './003-quality.js';
import * as suppression from './004-suppression.js';
import * as publications from './005-publications.js';
import * as familyFiles from './006-family-files.js';
import * as embargoes from './007-embargoes.js';

/** Every migration, oldest first. One that has been released is never edited: add another. */
export const MIGRATIONS: ReadonlyMap<string, { up(knex: Knex): Promise<void> }> = new Map([
  ['001-ledger', ledger],
  ['002-reporting-cycle', reportingCycle],
  ['003-quality', quality],
  ['004-suppression', suppression],
  ['005-publications', publications],
  ['006-family-files', familyFiles],
  ['007-embargoes', embargoes],
]);
