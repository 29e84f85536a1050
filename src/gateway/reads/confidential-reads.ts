/*
 * Writes to the audit trail who has been served values that consumers may not see. It writes in the background, because
 * a read must not wait for the write lock, and it sums up repeats.
 *
 * For example, a compiler's script asks for the same confidential series 500 times within a minute. The first read gets
 * its entry at once. When the minute is over, a second entry says that there were 499 more.
 */
import type { AuditEvent } from '../../model/access/audit.js';
import type { Caller } from '../../model/access/caller.js';
import type { Gateway } from '../gateway.js';

/** For how long after a read the same read is only counted. */
const REPEAT_WINDOW_MS = 60_000;
/** New entries wait this long, so that a burst of reads shares one transaction. */
const WRITE_DELAY_MS = 50;
/** How often the counts of repeats are looked at, and a write that has failed is tried again. */
const SWEEP_INTERVAL_MS = 5000;
/** These bounds keep a flood of reads, or a store that cannot be written, from filling the memory. */
const MAX_COUNTED_READS = 10_000;
const MAX_QUEUED_EVENTS = 10_000;
const MAX_WAITING_CHECKS = 100;
const MAX_TEXT_LENGTH = 1000;

/** What a caller has read. No field may hold a value, or a filter on values. */
export interface Read {
  /** The id of the flow. */
  readonly flow: string;
  readonly key?: string;
  /** The kind of read, and its periods. */
  readonly detail: string;
}

/** A read that has its entry, with the repeats that have none yet. */
interface CountedRead {
  readonly event: AuditEvent;
  repeats?: { count: number; readonly firstAt: Date; lastAt: Date };
}

/** The recorder of one server. It writes all that it still holds before its gateway closes. */
export class ConfidentialReads {
  private readonly counted = new Map<string, CountedRead>();
  private readonly queue: AuditEvent[] = [];
  private checks: Promise<void> = Promise.resolve();
  private waitingChecks = 0;
  private writing: Promise<void> | undefined;
  private writeTimer: NodeJS.Timeout | undefined;
  private sweepTimer: NodeJS.Timeout | undefined;

  /**
   * `onFailure` is told of each failure. If the last write before closing fails, it also gets the unwritten entries.
   */
  constructor(
    private readonly gateway: Gateway,
    private readonly onFailure: (error: unknown, unwritten?: readonly AuditEvent[]) => void,
  ) {
    gateway.beforeClose(() => this.close());
  }

  /** Records that a caller has been served a value that consumers may not see. */
  record({ name }: Caller, read: Read, at = this.gateway.clock()): void {
    const isFull = this.queue.length >= MAX_QUEUED_EVENTS;
    const subject = shorten(isFull || read.key === undefined ? read.flow : `${read.flow} ${read.key}`);
    const detail = isFull ? 'further reads, too many to list' : shorten(read.detail);
    const id = JSON.stringify([name, subject, detail]);
    const earlier = this.counted.get(id);
    if (earlier && isWithinWindow(earlier, at)) {
      earlier.repeats ??= { count: 0, firstAt: at, lastAt: at };
      earlier.repeats.count++;
      earlier.repeats.lastAt = at;
      return;
    }
    if (earlier) this.stopCounting(id);
    else if (this.counted.size >= MAX_COUNTED_READS) this.stopCounting(this.counted.keys().next().value!);
    const event: AuditEvent = { at, actor: name, action: 'confidential-read', subject, detail };
    this.counted.set(id, { event });
    this.queue.push(event);
    this.writeSoon();
    this.sweepTimer ??= setInterval(() => this.sweep(), SWEEP_INTERVAL_MS).unref();
  }

  /**
   * Records the reads that `check` finds to be confidential. Checks read the store, so they run in the background, one
   * after the other. If a check fails, or too many are waiting, the reads `inDoubt` are recorded instead.
   */
  recordChecked(caller: Caller, check: () => Promise<readonly Read[]>, inDoubt: readonly Read[]): void {
    const at = this.gateway.clock();
    const recordAll = (reads: readonly Read[]): void => reads.forEach((read) => this.record(caller, read, at));
    if (this.waitingChecks >= MAX_WAITING_CHECKS) return recordAll(inDoubt);
    this.waitingChecks++;
    this.checks = this.checks
      .then(check)
      .then(recordAll, (error: unknown) => {
        recordAll(inDoubt);
        this.onFailure(error);
      })
      .finally(() => this.waitingChecks--);
  }

  /** Writes all reads so far, with the counts of their repeats. What cannot be written is kept for the next attempt. */
  async flush(): Promise<void> {
    await this.checks;
    await this.writing;
    for (const read of this.counted.values()) this.queueRepeats(read);
    await this.write();
  }

  private async close(): Promise<void> {
    await this.flush();
    clearTimeout(this.writeTimer);
    clearInterval(this.sweepTimer);
    const unwritten = this.queue.splice(0);
    if (unwritten.length > 0)
      this.onFailure(new Error('The store was closed before it took these entries.'), unwritten);
  }

  private sweep(): void {
    const now = this.gateway.clock();
    for (const [id, read] of this.counted) if (!isWithinWindow(read, now)) this.stopCounting(id);
    if (this.queue.length > 0) this.writeSoon();
  }

  private stopCounting(id: string): void {
    this.queueRepeats(this.counted.get(id)!);
    this.counted.delete(id);
  }

  private queueRepeats(read: CountedRead): void {
    const { event, repeats } = read;
    if (!repeats) return;
    const times = repeats.count === 1 ? '1 more time' : `${repeats.count} more times`;
    const detail = `${event.detail}; ${times} since ${repeats.firstAt.toISOString()}`;
    this.queue.push({ ...event, at: repeats.lastAt, detail });
    read.repeats = undefined;
  }

  private writeSoon(): void {
    this.writeTimer ??= setTimeout(() => {
      this.writeTimer = undefined;
      if (this.writing) this.writeSoon();
      else void this.write();
    }, WRITE_DELAY_MS).unref();
  }

  /** Writes the queue in one transaction. An entry leaves the queue only once it is durable. */
  private async write(): Promise<void> {
    while (this.writing) await this.writing;
    const events = [...this.queue];
    if (events.length === 0) return;
    this.writing = this.gateway.store
      .write(({ audit }) => audit.addAll(events))
      .then(
        () => void this.queue.splice(0, events.length),
        (error: unknown) => this.onFailure(error),
      )
      .finally(() => (this.writing = undefined));
    await this.writing;
  }
}

/** The distance counts in both directions, so that a clock which steps back does not hold a count back for long. */
function isWithinWindow({ event }: CountedRead, time: Date): boolean {
  return Math.abs(time.getTime() - event.at.getTime()) < REPEAT_WINDOW_MS;
}

function shorten(text: string): string {
  return text.length > MAX_TEXT_LENGTH ? `${text.slice(0, MAX_TEXT_LENGTH)}…` : text;
}
