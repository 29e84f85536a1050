import { GatewayError } from '../errors.js';
import type { Flow } from '../families/flow.js';
import { parseReference, refersTo } from '../structures/identity.js';

/** The roles that an account can have. */
export const ROLES = ['reporter', 'consumer', 'compiler'] as const;
/** The role of an account. A reporter sends and reads data, a consumer only reads, and a compiler may do everything. */
export type Role = (typeof ROLES)[number];

/** Whoever calls the gateway, to read or to send. */
export interface Caller {
  /** The role is `public` for a caller without a token. */
  readonly role: Role | 'public';
  readonly name: string;
  /** The public has no account, and neither does a command that works directly on the store. */
  readonly accountId?: number;
  /** The REF_AREA codes for which a reporter reports. */
  readonly areas: readonly string[];
  /** The flows that a reporter is granted by name. An empty list grants every flow that has a family file. */
  readonly flows: readonly string[];
  /** Whether a consumer reads scheduled flows as they stand, and not as they were last published. */
  readonly early?: boolean;
}

/** A registered caller, who signs in with a token. */
export interface Account extends Caller {
  readonly role: Role;
  readonly accountId: number;
  readonly createdAt: Date;
  /** The first instant at which the account's token no longer works. */
  readonly expiresAt?: Date;
  readonly revokedAt?: Date;
}

/** Returns a caller who has no account, and who has the rights of the given role. */
export function callerWithRole(role: 'public' | 'consumer' | 'compiler'): Caller {
  return { role, name: role, areas: [], flows: [] };
}

/** Whether a reporter's account includes a flow, so that the reporter may transmit to it. */
export function isGranted({ flows }: Caller, flow: Flow): boolean {
  if (flows.length === 0) return flow.family !== undefined;
  return flows.some((granted) => {
    const reference = parseReference(granted);
    return reference !== undefined && refersTo(reference, flow.identity);
  });
}

/** Throws unless the caller is a compiler. `action` completes the message "Only a compiler may …". */
export function requireCompiler({ role }: Caller, action: string): void {
  if (role !== 'compiler')
    throw new GatewayError(role === 'public' ? 'unauthenticated' : 'forbidden', `Only a compiler may ${action}.`);
}

/** Throws unless the caller is a reporter or a compiler. Call it before reading any byte of the file. */
export function checkMayTransmit({ role }: Caller): void {
  if (role === 'public')
    throw new GatewayError('unauthenticated', "A transmission needs a reporter's or a compiler's token.");
  if (role === 'consumer')
    throw new GatewayError('forbidden', 'A consumer only reads. Reporters and compilers transmit.');
}
