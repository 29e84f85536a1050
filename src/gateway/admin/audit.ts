import type { AuditEvent } from '../../model/access/audit.js';
import { requireCompiler, type Caller } from '../../model/access/caller.js';
import type { Gateway } from '../gateway.js';

/** The most refused sign-ins that wait in memory. Further ones are only counted, so a flood cannot fill the memory. */
const MAX_QUEUED_EVENTS = 1000;

/**
 * Returns a page of the audit trail to a compiler, newest first.
 * If there is a next page, `before` is the value that asks for it.
 */
export async function listAudit(
  gateway: Gateway,
  caller: Caller,
  limit: number,
  before?: number,
): Promise<{ events: (AuditEvent & { id: number })[]; before?: number }> {
  requireCompiler(caller, 'read the audit trail');
  const events = await gateway.store.read.audit.list(limit + 1, before);
  return { events: events.slice(0, limit), before: events.length > limit ? events[limit - 1]!.id : undefined };
}

/** Writes refused sign-ins to the audit trail in the background, because a 401 must not wait for the write lock. */
export class RefusedSignIns {
  private queue: AuditEvent[] = [];
  /** How many sign-ins have been left out of the queue because it was full. */
  private droppedCount = 0;
  private writing: Promise<void> | undefined;

  constructor(
    private readonly gateway: Gateway,
    private readonly onFailure: (error: unknown) => void,
  ) {}

  /** Queues one refused sign-in from a network address. `account` is the name of the token's account, if it has one. */
  record(address: string, account: string | undefined, reason: string): void {
    if (this.queue.length >= MAX_QUEUED_EVENTS) this.droppedCount++;
    else
      this.queue.push({
        at: this.gateway.clock(),
        actor: address,
        action: 'sign-in-refused',
        subject: account ?? '',
        detail: reason,
      });
    this.writing ??= this.writeQueue();
  }

  /** Waits until every queued sign-in has been written, or its failure has been passed to `onFailure`. */
  async flush(): Promise<void> {
    await this.writing;
  }

  /** Writes the queue in one transaction, and again for as long as more sign-ins were queued in the meantime. */
  private async writeQueue(): Promise<void> {
    while (this.queue.length > 0) {
      const events = this.queue;
      if (this.droppedCount > 0)
        events.push({
          ...events.at(-1)!,
          actor: '',
          subject: '',
          detail: `${this.droppedCount} more, too many to record`,
        });
      this.queue = [];
      this.droppedCount = 0;
      await this.gateway.store
        .write(async ({ audit }) => {
          for (const event of events) await audit.add(event);
        })
        .catch(this.onFailure);
    }
    this.writing = undefined;
  }
}
