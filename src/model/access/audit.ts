import type { Caller } from './caller.js';

/** An entry in the audit trail. It never contains a token or an observation's value. */
export interface AuditEvent {
  readonly at: Date;
  /** Who acted: an account's name, `COMMAND_LINE` or `GATEWAY_ITSELF`. For a refused sign-in, the client's address. */
  readonly actor: string;
  readonly action:
    | 'account-added'
    | 'account-revoked'
    | 'structures-loaded'
    | 'structure-deleted'
    | 'families-recorded'
    | 'families-cleared'
    | 'calendar-loaded'
    | 'expected-loaded'
    | 'transmission-approved'
    | 'transmission-rejected'
    | 'transmission-released'
    | 'finding-accepted'
    | 'publication-mode-set'
    | 'publication-added'
    | 'publication-cancelled'
    | 'publication-opened'
    | 'publication-superseded'
    | 'confidential-read'
    | 'sign-in-refused';
  /** What the action was done to, such as the name of an account or the id of a transmission. */
  readonly subject: string;
  readonly detail: string;
}

// The names of the next two actors contain a space, so they cannot be mistaken for the name of an account.

/** The actor of a command that works directly on the store. */
export const COMMAND_LINE = 'the command line';
/** The actor of what the gateway does by itself, such as releasing a held transmission. */
export const GATEWAY_ITSELF = 'the gateway';

/** Returns the name under which the audit trail records a caller's actions. */
export function actorOf({ accountId, name }: Caller): string {
  return accountId === undefined ? COMMAND_LINE : name;
}
