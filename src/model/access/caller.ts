import { GatewayError } from '../errors.js';
import type { Flow } from '../families/flow.js';
import { parseReference, refersTo } from '../structures/identity.js';

export const ROLES = ['reporter', 'consumer', 'compiler'] as const;
export type Role = (typeof ROLES)[number];

/** Whoever calls the gateway, to read or to send. */
export interface Caller {
  readonly role: Role | 'public';
  readonly name: string;
  /** Absent for the public and for commands on the store. */
  readonly accountId?: number;
  /** A reporter's reference areas. */
  readonly areas: readonly string[];
  /** The flows granted to a reporter by name. None means those that have a family file. */
  readonly flows: readonly string[];
}

export interface Account extends Caller {
  readonly role: Role;
  readonly accountId: number;
  readonly createdAt: Date;
  /** The first instant at which its token no longer works. */
  readonly expiresAt?: Date;
  readonly revokedAt?: Date;
}

/** A reader who has no account, and sees what the role sees. */
export function callerWithRole(role: 'public' | 'consumer' | 'compiler'): Caller {
  return { role, name: role, areas: [], flows: [] };
}

/** Whether a reporter may transmit to a flow. */
export function isGranted({ flows }: Caller, flow: Flow): boolean {
  if (flows.length === 0) return flow.family !== undefined;
  return flows.some((granted) => {
    const reference = parseReference(granted);
    return reference !== undefined && refersTo(reference, flow.identity);
  });
}

/** Throws unless the reader is a compiler. `act` completes "Only a compiler may …". */
export function requireCompiler({ role }: Caller, act: string): void {
  if (role !== 'compiler')
    throw new GatewayError(role === 'public' ? 'unauthenticated' : 'forbidden', `Only a compiler may ${act}.`);
}

/** Throws unless the reader may transmit. The doors ask before they take a byte. */
export function checkMayTransmit({ role }: Caller): void {
  if (role === 'public')
    throw new GatewayError('unauthenticated', "A transmission needs a reporter's or a compiler's token.");
  if (role === 'consumer')
    throw new GatewayError('forbidden', 'A consumer only reads. Reporters and compilers transmit.');
}
