import { createHash, randomBytes } from 'node:crypto';
import { COMMAND_LINE } from '../../model/access/audit.js';
import type { Account, Role } from '../../model/access/caller.js';
import { GatewayError } from '../../model/errors.js';
import type { Flow } from '../../model/families/flow.js';
import { parseFlowReference } from '../../model/queries/query.js';
import { formatReference } from '../../model/structures/identity.js';
import { quote } from '../../model/text.js';
import { resolveMessage } from '../../model/transmissions/findings.js';
import { checkDimensionCode } from '../../rules/validation/components.js';
import { findFlow } from '../../rules/validation/find-flow.js';
import type { Gateway } from '../gateway.js';

/** The details of an account that is to be added. Only a reporter has areas and flows. */
export interface NewAccount {
  readonly name: string;
  readonly role: Role;
  /** The reference areas whose series the reporter sends. */
  readonly areas?: readonly string[];
  /** The flows that the reporter sends to. Without any, it may send to every flow that has a family file. */
  readonly flows?: readonly string[];
  /** Whether a consumer reads scheduled flows before they are published. */
  readonly early?: boolean;
  readonly expiresAt?: Date;
}

/** Adds an account and returns its token. Only a hash of the token is stored, so it cannot be shown again. */
export async function addAccount(
  gateway: Gateway,
  { name, role, areas = [], flows = [], early = false, expiresAt }: NewAccount,
): Promise<string> {
  if (!/^[A-Za-z0-9][\w.@-]{0,63}$/.test(name)) {
    throw new GatewayError(
      'invalid',
      `${quote(name)} cannot be an account's name. Use up to 64 letters, digits, _, ., @ and -.`,
    );
  }
  if (role !== 'reporter' && areas.length + flows.length > 0)
    throw new GatewayError('invalid', 'Only a reporter has areas and flows.');
  if (early && role !== 'consumer')
    throw new GatewayError(
      'invalid',
      'Only a consumer can have --early. A compiler sees all unpublished data anyway, and a reporter sees its own.',
    );
  return gateway.store.write(async (tables) => {
    const { catalogue } = await gateway.snapshot(tables);
    const grantedFlows = flows.map((flow) => findFlow(catalogue.flows, parseFlowReference(flow)));
    if (role === 'reporter')
      checkAreas(areas, grantedFlows.length > 0 ? grantedFlows : catalogue.flows.filter(({ family }) => family));
    if ((await tables.accounts.list()).some((account) => account.name === name && !account.revokedAt)) {
      throw new GatewayError('conflict', `The account ${name} exists. To give it a new token, revoke it first.`);
    }
    // The token is hexadecimal, so that it never begins with a dash or needs quoting on a command line.
    const token = randomBytes(32).toString('hex');
    // A grant leaves out the flow's version, and so covers all its versions.
    const grants = grantedFlows.map(({ identity: { agency, id } }) => formatReference({ agency, id }));
    await tables.accounts.add(
      { name, role, areas: [...new Set(areas)], flows: grants, early, createdAt: gateway.clock(), expiresAt },
      hashToken(token),
    );
    const expiry = expiresAt ? [`until ${expiresAt.toISOString()}`] : [];
    const detail = [role, ...(early ? ['early'] : []), ...areas, ...grants, ...expiry].join(' ');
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

/** Lists every account, including the revoked and expired ones. */
export function listAccounts(gateway: Gateway): Promise<Account[]> {
  return gateway.store.read.accounts.list();
}

/** Revokes the newest account with this name. If that account is revoked already, nothing happens. */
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

/**
 * Finds the account that a token belongs to, even if it is revoked or expired. It asks the store each time, so that a
 * revocation takes effect at once in every process.
 */
export function findAccountByToken(gateway: Gateway, token: string): Promise<Account | undefined> {
  return gateway.store.read.accounts.findByTokenHash(hashToken(token));
}

/** Returns the state of an account at a time. Only an active account's token is accepted. */
export function accountStateAt({ revokedAt, expiresAt }: Account, now: Date): 'active' | 'revoked' | 'expired' {
  if (revokedAt) return 'revoked';
  return expiresAt && expiresAt <= now ? 'expired' : 'active';
}

/** Plain SHA-256 is enough. A slow hash protects passwords that can be guessed, but a token has 256 random bits. */
function hashToken(token: string): string {
  return createHash('sha256').update(token).digest('hex');
}

/**
 * Checks a new reporter's areas. It needs at least one if any of its flows has REF_AREA, and each area must be a valid
 * code in at least one of those flows.
 */
function checkAreas(areas: readonly string[], flows: readonly Flow[]): void {
  const areaDimensions = flows.flatMap(({ structure }) => structure.dimensions[structure.areaIndex ?? -1] ?? []);
  if (areas.length === 0 && areaDimensions.length > 0)
    throw new GatewayError('invalid', 'A reporter needs a reference area. Give one with --area.');
  for (const area of areas) {
    const violations = areaDimensions.map((dimension) => checkDimensionCode(dimension, area));
    if (violations.length > 0 && !violations.includes(undefined))
      throw new GatewayError('invalid', resolveMessage(violations[0]!.message));
  }
}
