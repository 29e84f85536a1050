import type { Knex } from 'knex';

/** The rows of some series in `derived_series`, as they stood at one commit. */
export interface StoredProvenances {
  readonly commitId: number;
  /** The JSON of each row, by series key. It is not parsed, because it may be damaged. */
  readonly jsonByKey: ReadonlyMap<string, string>;
}

/** The reads with which `verify` checks the table `derived_series`. */
export class DerivedCheck {
  constructor(private readonly db: Knex) {}

  /** Returns the labels of the flows that have rows. */
  async flows(): Promise<string[]> {
    return (await this.db<{ flow: string }>('derived_series').distinct('flow')).map(({ flow }) => flow);
  }

  keys(flow: string): Promise<string[]> {
    return this.db('derived_series').where({ flow }).pluck<string[]>('key');
  }

  /** Reads some rows and the latest commit in one statement, because the table keeps no earlier states of its rows. */
  async read(flow: string, keys: readonly string[]): Promise<StoredProvenances> {
    const wanted = this.db('derived_series').where({ flow }).whereIn('key', keys).select('key', 'provenance');
    const rows = await this.db('ledger')
      .leftJoin(wanted.as('wanted'), this.db.raw('1 = 1'))
      .select<{ commit_id: number; key: string | null; provenance: string }[]>('commit_id', 'key', 'provenance');
    return {
      commitId: rows[0]!.commit_id,
      jsonByKey: new Map(rows.flatMap(({ key, provenance }) => (key === null ? [] : [[key, provenance]]))),
    };
  }

  /**
   * Returns the commits later than `after` that a compiler has made with a note that starts with `noteStart`, oldest
   * first. `noteStart` must consist of letters and spaces.
   */
  commitsWithNote(noteStart: string, after: number): Promise<{ commitId: number; transmissionId: number }[]> {
    return this.db('commits')
      .join('transmissions', 'transmissions.id', 'commits.transmission_id')
      .leftJoin('accounts', 'accounts.id', 'transmissions.account_id')
      .where('commits.id', '>', after)
      .where((sender) => void sender.whereNull('accounts.role').orWhere('accounts.role', 'compiler'))
      .where('receipt', 'like', `%"note":"${noteStart}%`)
      .orderBy('commits.id')
      .select({ commitId: 'commits.id', transmissionId: 'transmissions.id' });
  }
}
