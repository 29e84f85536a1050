import type { Clock } from '../model/data/frankfurt-time.js';
import type { OperatorFile } from '../model/families/operator-file.js';
import type { Limits } from '../model/limits.js';
import type { Head } from '../store/ledger.js';
import type { Store, Tables } from '../store/store.js';
import { Catalogue } from './catalogue.js';
import type { CommitEnvironment, CommitStepFactory } from './commit/step.js';
import type { DefinitionsSource } from './families/record.js';

/** What a gateway is opened with. It is plain data, so that the job thread can open the same gateway. */
export interface Settings {
  /** The path of a SQLite file, or a `postgres://` URL. */
  readonly db: string;
  /** A folder of family files that add to, or override, the shipped ones. Without it, the store's record counts. */
  readonly families?: string;
  /** The files of that folder, if they have been read already. The folder may have been edited since. */
  readonly familyFiles?: readonly OperatorFile[];
  /** If this is true, a missing SQLite file is an error. Otherwise the file is created. */
  readonly mustExist?: boolean;
  readonly limits?: Partial<Limits>;
}

/** The latest commit and the structures, as they stood at one moment. */
export interface Snapshot extends Head {
  readonly catalogue: Catalogue;
}

/** What every use case works on: the store, the family files, the limits and the clock. `openGateway` creates one. */
export class Gateway {
  private cached: { revision: number; catalogue: Promise<Catalogue> } | undefined;
  private readonly closingTasks: (() => Promise<void>)[] = [];

  constructor(
    readonly store: Store,
    private readonly definitionsIn: DefinitionsSource,
    readonly limits: Limits,
    readonly clock: Clock,
    private readonly commitSteps: readonly CommitStepFactory[],
    /** Makes the commits that have come due by the clock, and returns the head after them. */
    private readonly commitDue: (gateway: Gateway, head: Head) => Promise<Head>,
  ) {}

  /**
   * Returns the latest commit and the current structures. Another process may have loaded structures or recorded
   * family files, so the cached catalogue is checked against the store each time.
   *
   * An embargo whose time has come is ended first, which takes the write lock. So inside a write transaction, always
   * pass that transaction's tables.
   */
  async snapshot(tables: Tables = this.store.read): Promise<Snapshot> {
    let head = await tables.ledger.head();
    if (head.nextEmbargoEnd !== undefined && tables === this.store.read) head = await this.commitDue(this, head);
    let { cached } = this;
    if (cached?.revision !== head.structuresRevision) {
      const catalogue = Promise.all([this.definitionsIn(tables), tables.structures.all()]).then(
        ([definitions, loaded]) => new Catalogue(definitions, loaded),
      );
      this.cached = cached = { revision: head.structuresRevision, catalogue };
      catalogue.catch(() => (this.cached = undefined));
    }
    return { ...head, catalogue: await cached.catalogue };
  }

  /** Returns what `commit` and `preview` need from the gateway. */
  commitEnvironment({ flows, definitions }: Catalogue): CommitEnvironment {
    return { steps: this.commitSteps, flows, derivations: definitions.derivations, clock: this.clock };
  }

  /** Has `close` wait for a task that still needs the store, such as writing what is kept in memory. */
  beforeClose(task: () => Promise<void>): void {
    this.closingTasks.push(task);
  }

  async close(): Promise<void> {
    try {
      for (const task of this.closingTasks) await task();
    } finally {
      await this.store.close();
    }
  }
}
