import type { Clock } from '../model/data/frankfurt-time.js';
import type { Limits } from '../model/limits.js';
import type { Head } from '../store/ledger.js';
import type { Store, Tables } from '../store/store.js';
import { Catalogue } from './catalogue.js';
import type { CommitEnvironment, CommitStepFactory } from './commit/step.js';
import type { FamilyDefinitions } from './families/load.js';

/** What a gateway is opened with. It is plain data, so that the job thread can open the same gateway. */
export interface Settings {
  /** The path of a SQLite file, or a `postgres://` URL. */
  readonly db: string;
  /** A folder of family files that add to, or override, the shipped ones. */
  readonly families?: string;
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

  constructor(
    readonly store: Store,
    readonly definitions: FamilyDefinitions,
    readonly limits: Limits,
    readonly clock: Clock,
    private readonly commitSteps: readonly CommitStepFactory[],
    /** Makes the commits that have come due by the clock, and returns the head after them. */
    private readonly commitDue: (gateway: Gateway, head: Head) => Promise<Head>,
  ) {}

  /**
   * Returns the latest commit and the current structures. Another process may have loaded structures, so the cached
   * catalogue is checked against the store each time.
   *
   * An embargo whose time has come is ended first, which takes the write lock. So inside a write transaction, always pass
   * that transaction's tables.
   */
  async snapshot(tables: Tables = this.store.read): Promise<Snapshot> {
    let head = await tables.ledger.head();
    if (head.nextEmbargoEnd !== undefined && tables === this.store.read) head = await this.commitDue(this, head);
    let { cached } = this;
    if (cached?.revision !== head.structuresRevision) {
      const catalogue = tables.structures.all().then((loaded) => new Catalogue(this.definitions, loaded));
      this.cached = cached = { revision: head.structuresRevision, catalogue };
      catalogue.catch(() => (this.cached = undefined));
    }
    return { ...head, catalogue: await cached.catalogue };
  }

  /** Returns what `commit` and `preview` need from the gateway. */
  commitEnvironment({ flows }: Catalogue): CommitEnvironment {
    return { steps: this.commitSteps, flows, derivations: this.definitions.derivations, clock: this.clock };
  }

  close(): Promise<void> {
    return this.store.close();
  }
}
