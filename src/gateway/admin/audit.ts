import type { AuditEvent } from '../../model/access/audit.js';
import { requireCompiler, type Caller } from '../../model/access/caller.js';
import type { Gateway } from '../gateway.js';

const MAX_WAITING = 1000;

/** A page of the audit trail, newest first, and where the next page begins if there is one. */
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

/** Records refused sign-ins in the background, since a 401 must not wait for the write lock. */
export class RefusedSignIns {
  private waiting: AuditEvent[] = [];
  private unrecorded = 0;
  private writing: Promise<void> | undefined;

  constructor(
    private readonly gateway: Gateway,
    private readonly onFailure: (error: unknown) => void,
  ) {}

  record(address: string, account: string | undefined, why: string): void {
    if (this.waiting.length >= MAX_WAITING) this.unrecorded++;
    else
      this.waiting.push({
        at: this.gateway.clock(),
        actor: address,
        action: 'sign-in-refused',
        subject: account ?? '',
        detail: why,
      });
    this.writing ??= this.write();
  }

  /** Waits until all that has been recorded is in the store. */
  async flush(): Promise<void> {
    await this.writing;
  }

  private async write(): Promise<void> {
    while (this.waiting.length > 0) {
      const events = this.waiting;
      if (this.unrecorded > 0)
        events.push({
          ...events.at(-1)!,
          actor: '',
          subject: '',
          detail: `${this.unrecorded} more, too many to record`,
        });
      [this.waiting, this.unrecorded] = [[], 0];
      await this.gateway.store
        .write(async ({ audit }) => {
          for (const event of events) await audit.add(event);
        })
        .catch(this.onFailure);
    }
    this.writing = undefined;
  }
}
