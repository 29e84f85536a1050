import type { Knex } from 'knex';
import type { Account, Role } from '../model/access/caller.js';
import { coalesce } from './coalesce.js';
import { nextId } from './next-id.js';

interface AccountRow {
  id: number;
  name: string;
  role: Role;
  areas: string;
  flows: string;
  early: number;
  token_sha256: string;
  created_at: number;
  expires_at: number | null;
  revoked_at: number | null;
}

/** The `accounts` table. It holds the hash of each account's token, and never the token itself. */
export class Accounts {
  /** Every request with a token looks up its account, so requests that arrive together share one statement. */
  private readonly readByTokenHashes = coalesce(async (hashes: readonly string[]) =>
    this.db<AccountRow>('accounts').whereIn('token_sha256', [...new Set(hashes)]),
  );

  constructor(private readonly db: Knex) {}

  async add(
    { name, role, areas, flows, early, createdAt, expiresAt }: Omit<Account, 'accountId'>,
    tokenHash: string,
  ): Promise<void> {
    await this.db<AccountRow>('accounts').insert({
      id: await nextId(this.db, 'accounts'),
      name,
      role,
      areas: JSON.stringify(areas),
      flows: JSON.stringify(flows),
      early: early ? 1 : 0,
      token_sha256: tokenHash,
      created_at: createdAt.getTime(),
      expires_at: expiresAt?.getTime(),
    });
  }

  /** Returns all accounts, oldest first. Revoked accounts are included. */
  async list(): Promise<Account[]> {
    return (await this.db<AccountRow>('accounts').orderBy('id')).map(fromRow);
  }

  /** Finds the account whose token has this hash. The account may be revoked or expired. */
  async findByTokenHash(tokenHash: string): Promise<Account | undefined> {
    const row = (await this.readByTokenHashes(tokenHash)).find((candidate) => candidate.token_sha256 === tokenHash);
    return row && fromRow(row);
  }

  async revoke(accountId: number, now: Date): Promise<void> {
    await this.db<AccountRow>('accounts').where({ id: accountId }).update({ revoked_at: now.getTime() });
  }
}

function fromRow(row: AccountRow): Account {
  const toDate = (value: number | null): Date | undefined => (value === null ? undefined : new Date(Number(value)));
  return {
    accountId: row.id,
    name: row.name,
    role: row.role,
    areas: JSON.parse(row.areas) as string[],
    flows: JSON.parse(row.flows) as string[],
    ...(row.early === 1 && { early: true }),
    createdAt: toDate(row.created_at)!,
    expiresAt: toDate(row.expires_at),
    revokedAt: toDate(row.revoked_at),
  };
}
