import type { Clock } from '../model/data/frankfurt-time.js';
import { DEFAULT_LIMITS, type Limits } from '../model/limits.js';
import type { Head } from '../store/ledger.js';
import { Store, type Tables } from '../store/store.js';
import { Catalogue } from './catalogue.js';
import { loadFamilies, type FamilyDefinitions } from './families/load.js';

/** What a gateway is opened with. It is plain data, so that another thread can open the same one. */
export interface Settings {
  readonly db: string;
  /** A folder of family files that add to, or override, the shipped ones. */
  readonly families?: string;
  /** Whether a SQLite file that is not there is an error, and is not created. */
  readonly mustExist?: boolean;
  readonly limits?: Partial<Limits>;
}

/** The store and its structures as they stood at one moment. */
export interface Snapshot extends Head {
  readonly catalogue: Catalogue;
}

/** What every use case works on. */
export class Gateway {
  private cached: { revision: number; catalogue: Promise<Catalogue> } | undefined;

  private constructor(
    readonly store: Store,
    readonly definitions: FamilyDefinitions,
    readonly limits: Limits,
    readonly clock: Clock,
  ) {}

  static async open(settings: Settings, clock: Clock): Promise<Gateway> {
    const definitions = await loadFamilies(settings.families);
    return new Gateway(
      await Store.open(settings.db, settings.mustExist),
      definitions,
      { ...DEFAULT_LIMITS, ...settings.limits },
      clock,
    );
  }

  /** Another process may have loaded structures, so the cached catalogue is checked against the store each time. */
  async snapshot(tables: Tables = this.store.read): Promise<Snapshot> {
    const head = await tables.ledger.head();
    let { cached } = this;
    if (cached?.revision !== head.structuresRevision) {
      const catalogue = tables.structures.all().then((loaded) => new Catalogue(this.definitions, loaded));
      this.cached = cached = { revision: head.structuresRevision, catalogue };
      catalogue.catch(() => (this.cached = undefined));
    }
    return { ...head, catalogue: await cached.catalogue };
  }

  close(): Promise<void> {
    return this.store.close();
  }
}
