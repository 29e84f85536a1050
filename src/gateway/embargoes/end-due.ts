/*
 * Ends the embargoes whose time has come. This runs on the server's timer and before every snapshot of the store, so an
 * embargo ends on time for the readers of every process, even if no server was running then.
 *
 * The commit is dated at the embargo's end. For example, an embargo ends at 10:00, and nobody opens the store until
 * 14:00. A query with `asOf` 10:00 then finds the value. That contradicts no earlier answer, because nobody has read
 * the store in between.
 */
import type { Head } from '../../store/ledger.js';
import type { Tables } from '../../store/store.js';
import { commitOwn, createOwnContext } from '../files/own-transmission.js';
import type { Gateway } from '../gateway.js';
import { EmbargoEnding } from './embargo-ending.js';

/** Holds each gateway's running attempt, so that requests which find the same embargo due share one write. */
const attempts = new WeakMap<Gateway, Promise<void>>();
/**
 * Holds the head after each gateway's last attempt, and the next end that this gateway can act on. An embargo stays due
 * if the gateway's family files lack its flow, or that flow's EMBARGO_TIME. Without this record, such an embargo would
 * make every request take the write lock.
 */
const outcomes = new WeakMap<Gateway, { head: Head; nextEnd: number }>();

/** Ends all embargoes that are due, and returns the head as it then stands. `head` must have just been read. */
export async function endDueEmbargoes(gateway: Gateway, head: Head): Promise<Head> {
  const now = gateway.clock().getTime();
  while (nextEndAt(gateway, head) <= now) {
    if (!attempts.has(gateway)) {
      const attempt = gateway.store.write((tables) => endUpTo(gateway, tables, now));
      const recorded = attempt.then((outcome) => void outcomes.set(gateway, outcome));
      attempts.set(
        gateway,
        recorded.finally(() => attempts.delete(gateway)),
      );
    }
    await attempts.get(gateway);
    head = await gateway.store.read.ledger.head();
  }
  return head;
}

/**
 * Works like `endDueEmbargoes`, but lets a read go on if the store cannot be written. The values then stay masked, and
 * the server's timer reports the failure. It still throws if a publication is due, because that publication must not
 * be shown before the commit that ends an earlier embargo.
 */
export async function endDueEmbargoesIfPossible(gateway: Gateway, head: Head): Promise<Head> {
  try {
    return await endDueEmbargoes(gateway, head);
  } catch (error) {
    if (head.nextOpeningAt && head.nextOpeningAt <= gateway.clock()) throw error;
    return head;
  }
}

/** Returns the time of the next end that this gateway can act on, in milliseconds, or Infinity if there is none. */
function nextEndAt(gateway: Gateway, head: Head): number {
  if (head.nextEmbargoEnd === undefined) return Infinity;
  const last = outcomes.get(gateway);
  const isSameHead =
    last?.head.commit.time.getTime() === head.commit.time.getTime() &&
    last.head.structuresRevision === head.structuresRevision;
  return Math.max(head.nextEmbargoEnd, isSameHead ? last.nextEnd : 0);
}

/**
 * Makes one commit for each time up to `now` at which an embargo ends. The caller holds the write lock, so no
 * other process can make the same commit.
 */
async function endUpTo(gateway: Gateway, tables: Tables, now: number): Promise<{ head: Head; nextEnd: number }> {
  for (;;) {
    const { catalogue, ...head } = await gateway.snapshot(tables);
    // Without EMBARGO_TIME the stored times cannot be read, so a flow's rows stay until it has that attribute again.
    const labels = catalogue.flows.filter(({ structure }) => structure.embargoTime).map(({ label }) => label);
    const nextEnd = (await tables.embargoes.nextEnd(labels)) ?? Infinity;
    if (nextEnd > now) return { head, nextEnd };
    const time = new Date(nextEnd);
    const environment = { ...gateway.commitEnvironment(catalogue), clock: () => time };
    const source = new EmbargoEnding(tables, environment, head.commit.id, createOwnContext(time));
    await source.prepare(await tables.embargoes.take(nextEnd, labels));
    const { flows } = source;
    const own = { source, flows, note: 'End of an embargo', report: () => source.formatReport() };
    if (flows.length > 0) await commitOwn(tables, own, environment);
  }
}
