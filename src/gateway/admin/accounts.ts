import { createHash, randomBytes } from 'node:crypto';
import { COMMAND_LINE } from '../../model/access/audit.js';
import { GatewayError } from '../../model/errors.js';
import { textOf } from '../../model/transmissions/findings.js';
import type { Flow } from '../../model/families/flow.js';
import { formatReference } from '../../model/structures/identity.js';
import { parseFlow } from '../../model/queries/query.js';
import type { Account, Role } from '../../model/access/caller.js';
import { quote } from '../../model/text.js';
import { dimensionFault } from '../../rules/validation/components.js';
import { findFlow } from '../../rules/validation/find-flow.js';
import type { Gateway } from '../gateway.js';

export interface NewAccount {
  readonly name: string;
  readonly role: Role;
  readonly areas?: readonly string[];
  readonly flows?: readonly string[];
  readonly expiresAt?: Date;
}

/** Adds an account, and returns its token. The token cannot be had again. */
export async function addAccount(
  gateway: Gateway,
  { name, role, areas = [], flows = [], expiresAt }: NewAccount,
): Promise<string> {
  if (!/^[A-Za-z0-9][\w.@-]{0,63}$/.test(name)) {
    throw new GatewayError(
      'invalid',
      `${quote(name)} cannot be an account's name. Use up to 64 letters, digits, _, ., @ and -.`,
    );
  }
  if (role !== 'reporter' && areas.length + flows.length > 0)
    throw new GatewayError('invalid', 'Only a reporter has areas and flows.');
  return gateway.store.write(async (tables) => {
    const { catalogue } = await gateway.snapshot(tables);
    const granted = flows.map((flow) => findFlow(catalogue.flows, parseFlow(flow)));
    if (role === 'reporter')
      checkAreas(areas, granted.length > 0 ? granted : catalogue.flows.filter(({ family }) => family));
    if ((await tables.accounts.list()).some((account) => account.name === name && !account.revokedAt)) {
      throw new GatewayError('conflict', `The account ${name} exists. To give it a new token, revoke it first.`);
    }
    // Hexadecimal, so that no token begins with a dash or needs quoting.
    const token = randomBytes(32).toString('hex');
    const grants = granted.map(({ identity: { agency, id } }) => formatReference({ agency, id }));
    await tables.accounts.add(
      { name, role, areas: [...new Set(areas)], flows: grants, createdAt: gateway.clock(), expiresAt },
      hashOf(token),
    );
    const detail = [role, ...areas, ...grants, ...(expiresAt ? [`until ${expiresAt.toISOString()}`] : [])].join(' ');
    await tables.audit.add({
      at: gateway.clock(),
      actor: COMMAND_LINE,
      action: 'account-added',
      subject: name,
      detail,
    });
    return token;
  });
}

export function listAccounts(gateway: Gateway): Promise<Account[]> {
  return gateway.store.read.accounts.list();
}

export function revokeAccount(gateway: Gateway, name: string): Promise<void> {
  return gateway.store.write(async (tables) => {
    const account = (await tables.accounts.list()).findLast((candidate) => candidate.name === name);
    if (!account)
      throw new GatewayError('not-found', `There is no account ${quote(name)}. "accounts list" shows them.`);
    if (account.revokedAt) return;
    await tables.accounts.revoke(account.accountId, gateway.clock());
    await tables.audit.add({
      at: gateway.clock(),
      actor: COMMAND_LINE,
      action: 'account-revoked',
      subject: name,
      detail: '',
    });
  });
}

/** The account that a token belongs to, whatever its state. It asks the store each time, so a revocation holds at once. */
export function accountOf(gateway: Gateway, token: string): Promise<Account | undefined> {
  return gateway.store.read.accounts.byToken(hashOf(token));
}

export function stateOf({ revokedAt, expiresAt }: Account, now: Date): 'active' | 'revoked' | 'expired' {
  return revokedAt ? 'revoked' : expiresAt && expiresAt <= now ? 'expired' : 'active';
}

/** A token has 256 random bits, so a plain hash is as hard to reverse as a slow one. */
function hashOf(token: string): string {
  return createHash('sha256').update(token).digest('hex');
}

function checkAreas(areas: readonly string[], flows: readonly Flow[]): void {
  const dimensions = flows.flatMap(({ structure }) => structure.dimensions[structure.areaIndex ?? -1] ?? []);
  if (areas.length === 0 && dimensions.length > 0)
    throw new GatewayError('invalid', 'A reporter needs a reference area. Give one with --area.');
  for (const area of areas) {
    const faults = dimensions.map((dimension) => dimensionFault(dimension, area));
    if (faults.length > 0 && !faults.includes(undefined)) throw new GatewayError('invalid', textOf(faults[0]!.message));
  }
}
