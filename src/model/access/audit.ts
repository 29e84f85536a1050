import type { Caller } from './caller.js';

/** An entry of the audit trail. It never holds a token or an observation's value. */
export interface AuditEvent {
  readonly at: Date;
  readonly actor: string;
  readonly action:
    | 'account-added'
    | 'account-revoked'
    | 'structures-loaded'
    | 'structure-deleted'
    | 'calendar-loaded'
    | 'expected-loaded'
    | 'transmission-approved'
    | 'transmission-rejected'
    | 'transmission-released'
    | 'finding-accepted'
    | 'sign-in-refused';
  readonly subject: string;
  readonly detail: string;
}

/** Actors that have no account. No account's name has a space. */
export const COMMAND_LINE = 'the command line';
export const GATEWAY_ITSELF = 'the gateway';

export function actorOf({ accountId, name }: Caller): string {
  return accountId === undefined ? COMMAND_LINE : name;
}
