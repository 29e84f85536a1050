/*
 * Limits how often one network address may fail to sign in, over a sliding window of one minute.
 *
 * For example, with a limit of 30, an address that fails 30 times at 10:00:00 and again at 10:00:20 is told to wait
 * 40 seconds. A failure over the limit is not counted, so it does not lengthen the wait.
 */
const MINUTE_MS = 60_000;
/** How many addresses are remembered at the most. This bounds the memory that is used. */
const MAX_ADDRESSES = 100_000;

/** Counts failed sign-ins by address, over the last minute. */
export class SignInLimit {
  /** The times of each address's failures. The address whose latest failure is the oldest comes first. */
  private readonly failures = new Map<string, number[]>();

  constructor(private readonly maxFailures: number) {}

  /** Counts a failure. If the address has reached the limit, returns instead how many seconds it must wait. */
  recordFailure(address: string, now: number): number | undefined {
    const recent = (this.failures.get(address) ?? []).filter((time) => time > now - MINUTE_MS && time <= now);
    if (recent.length >= this.maxFailures) return Math.ceil((recent[0]! + MINUTE_MS - now) / 1000);
    // Deleting the entry first moves the address to the end of the map.
    this.failures.delete(address);
    this.failures.set(address, [...recent, now]);
    for (const [oldest, times] of this.failures) {
      if (this.failures.size <= MAX_ADDRESSES && times.at(-1)! > now - MINUTE_MS) break;
      this.failures.delete(oldest);
    }
    return undefined;
  }
}
