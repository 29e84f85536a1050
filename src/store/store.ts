import type { Knex } from 'knex';
import { messageOf, GatewayError } from '../model/errors.js';
import { Accounts } from './accounts.js';
import { Audit } from './audit.js';
import { Blocks } from './blocks/blocks.js';
import { connect, describeLocation, isPostgres, type Connection } from './connection.js';
import { copyTables } from './copy.js';
import { ProvenanceTable } from './derived-series.js';
import { Holds } from './holds.js';
import { Ledger } from './ledger.js';
import { migrate } from './migrate.js';
import { QualityFindings } from './quality-findings.js';
import { Reporting } from './reporting.js';
import { Structures } from './structures.js';
import { Transmissions } from './transmissions.js';

/** The store's tables, on the read connections or inside a transaction. */
export class Tables {
  readonly ledger: Ledger;
  readonly blocks: Blocks;
  readonly transmissions: Transmissions;
  readonly accounts: Accounts;
  readonly structures: Structures;
  readonly holds: Holds;
  readonly reporting: Reporting;
  readonly audit: Audit;
  readonly findings: QualityFindings;
  readonly derived: ProvenanceTable;

  constructor(private readonly db: Knex) {
    this.ledger = new Ledger(db);
    this.blocks = new Blocks(db);
    this.transmissions = new Transmissions(db);
    this.accounts = new Accounts(db);
    this.structures = new Structures(db);
    this.holds = new Holds(db);
    this.reporting = new Reporting(db);
    this.audit = new Audit(db);
    this.findings = new QualityFindings(db);
    this.derived = new ProvenanceTable(db);
  }

  /** Inside a transaction: runs `work`, and undoes what it wrote unless it returns true. */
  async withSavepoint(work: () => Promise<boolean>): Promise<void> {
    await this.db.raw('SAVEPOINT tentative');
    if (!(await work())) await this.db.raw('ROLLBACK TO SAVEPOINT tentative');
    await this.db.raw('RELEASE SAVEPOINT tentative');
  }
}

/** The database behind a gateway. Other processes may use it at the same time. */
export class Store {
  /** Each read is a statement of its own, so nothing is held between two of them. */
  readonly read: Tables;

  private constructor(private readonly connection: Connection) {
    this.read = new Tables(connection.reads);
  }

  /** Opens a store, and creates or migrates it as needed. */
  static async open(location: string, mustExist = false): Promise<Store> {
    let connection: Connection | undefined;
    try {
      connection = connect(location, mustExist);
      await migrate(connection);
      return new Store(connection);
    } catch (error) {
      await connection?.close();
      if (error instanceof GatewayError) throw error;
      throw new GatewayError(
        'unavailable',
        `The store ${describeLocation(location)} cannot be opened: ${messageOf(error).split(' - ').at(-1) || (error as NodeJS.ErrnoException).code}.`,
      );
    }
  }

  /** Runs `work` under the write lock, in one transaction. It is durable when this returns. */
  write<T>(work: (tables: Tables) => Promise<T>): Promise<T> {
    return this.locked((transaction) => work(new Tables(transaction)));
  }

  /** Copies all of this store, as it stands at one moment, into an empty one. Writers go on meanwhile. */
  copyInto(target: Store, onProgress?: (done: number, total: number) => void): Promise<void> {
    const { reads } = this.connection;
    const copy = (source: Knex): Promise<void> =>
      target.locked((transaction) => copyTables(source, transaction, onProgress));
    return reads.transaction(copy, isPostgres(reads) ? { isolationLevel: 'repeatable read', readOnly: true } : {});
  }

  close(): Promise<void> {
    return this.connection.close();
  }

  private async locked<T>(work: (transaction: Knex) => Promise<T>): Promise<T> {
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
      // On a full disk SQLite has rolled back already, and knex reports its own failed rollback in place of the cause.
      throw failure ? failure.cause : error;
    }
  }
}
