/*
 * The entry point to the database. `store.read` has the tables for reading. `store.write` passes the same tables to a
 * function, inside one transaction and under the write lock:
 *
 *   const accounts = await store.read.accounts.list();
 *   await store.write((tables) => tables.accounts.revoke(accountId, now));
 */

import type { Knex } from 'knex';
import { GatewayError, messageOf } from '../model/errors.js';
import { Accounts } from './accounts.js';
import { Audit } from './audit.js';
import { Blocks } from './blocks/blocks.js';
import { connect, describeLocation, type Connection } from './connection.js';
import { copyTables } from './copy.js';
import { DerivedCheck } from './derived-check.js';
import { isPostgres } from './dialect.js';
import { Embargoes } from './embargoes.js';
import { FamilyFiles } from './family-files.js';
import { Holds } from './holds.js';
import { Ledger } from './ledger.js';
import { migrate } from './migrate.js';
import { ProvenanceTable } from './provenance-table.js';
import { Publications } from './publications.js';
import { QualityFindings } from './quality-findings.js';
import { Reporting } from './reporting.js';
import { Structures } from './structures.js';
import { SuppressionTables } from './suppression.js';
import { Transmissions } from './transmissions.js';

/** All tables of the store, bound either to the read connections or to one write transaction. */
export class Tables {
  readonly ledger: Ledger;
  readonly blocks: Blocks;
  readonly transmissions: Transmissions;
  readonly accounts: Accounts;
  readonly structures: Structures;
  readonly familyFiles: FamilyFiles;
  readonly holds: Holds;
  readonly reporting: Reporting;
  readonly audit: Audit;
  readonly findings: QualityFindings;
  readonly derived: ProvenanceTable;
  readonly derivedCheck: DerivedCheck;
  readonly embargoes: Embargoes;
  readonly suppression: SuppressionTables;
  readonly publications: Publications;

  constructor(private readonly db: Knex) {
    this.ledger = new Ledger(db);
    this.blocks = new Blocks(db);
    this.transmissions = new Transmissions(db);
    this.accounts = new Accounts(db);
    this.structures = new Structures(db);
    this.familyFiles = new FamilyFiles(db);
    this.holds = new Holds(db);
    this.reporting = new Reporting(db);
    this.audit = new Audit(db);
    this.findings = new QualityFindings(db);
    this.derived = new ProvenanceTable(db);
    this.derivedCheck = new DerivedCheck(db);
    this.embargoes = new Embargoes(db);
    this.suppression = new SuppressionTables(db);
    this.publications = new Publications(db);
  }

  /** Runs `work`, and undoes what it has written unless it returns true. Call it only inside a write transaction. */
  async withSavepoint(work: () => Promise<boolean>): Promise<void> {
    await this.db.raw('SAVEPOINT tentative');
    if (!(await work())) await this.db.raw('ROLLBACK TO SAVEPOINT tentative');
    await this.db.raw('RELEASE SAVEPOINT tentative');
  }
}

/** The database behind a gateway. Other processes may use it at the same time. */
export class Store {
  /** The tables for reading. Each read is a statement of its own, so no lock or connection is held between reads. */
  readonly read: Tables;

  private constructor(private readonly connection: Connection) {
    this.read = new Tables(connection.reads);
  }

  /** Opens the store at a SQLite path or a PostgreSQL URL, and creates or migrates its tables as needed. */
  static async open(location: string, mustExist = false): Promise<Store> {
    let connection: Connection | undefined;
    try {
      connection = connect(location, mustExist);
      await migrate(connection);
      return new Store(connection);
    } catch (error) {
      await connection?.close();
      if (error instanceof GatewayError) throw error;
      // knex puts the failed statement and " - " in front of the driver's message. Only the message is shown.
      const reason = messageOf(error).split(' - ').at(-1) || (error as NodeJS.ErrnoException).code;
      throw new GatewayError('unavailable', `The store ${describeLocation(location)} cannot be opened: ${reason}.`);
    }
  }

  /** Runs `work` in one transaction under the write lock. Its writes are durable once the promise resolves. */
  write<T>(work: (tables: Tables) => Promise<T>): Promise<T> {
    return this.withWriteLock((transaction) => work(new Tables(transaction)));
  }

  /** Copies this whole store, as it stands at one moment, into an empty store. Writes to this store go on meanwhile. */
  copyInto(target: Store, onProgress?: (done: number, total: number) => void): Promise<void> {
    const { reads } = this.connection;
    const copy = (source: Knex): Promise<void> =>
      target.withWriteLock((transaction) => copyTables(source, transaction, onProgress));
    return reads.transaction(copy, isPostgres(reads) ? { isolationLevel: 'repeatable read', readOnly: true } : {});
  }

  close(): Promise<void> {
    return this.connection.close();
  }

  private async withWriteLock<T>(work: (transaction: Knex) => Promise<T>): Promise<T> {
    let failure: { cause: unknown } | undefined;
    try {
      return await this.connection.writes.transaction((transaction) =>
        new Ledger(transaction)
          .lock()
          .then(() => work(transaction))
          .catch((cause: unknown) => {
            failure = { cause };
            throw cause;
          }),
      );
    } catch (error) {
      // On a full disk, SQLite rolls back by itself. The rollback that knex sends then fails, and knex reports that
      // failure instead of the cause. So the original error is thrown if there is one.
      throw failure ? failure.cause : error;
    }
  }
}
