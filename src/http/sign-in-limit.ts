const MINUTE = 60_000;
const MAX_ADDRESSES = 100_000;

/** Counts failed sign-ins by address, over the last minute. */
export class SignInLimit {
  /** In order of each address's latest failure. */
  private readonly failures = new Map<string, number[]>();

  constructor(private readonly most: number) {}

  /** Counts a failure. If the address has had too many, it returns the seconds until it may fail again. */
  fail(address: string, now: number): number | undefined {
    const recent = (this.failures.get(address) ?? []).filter((time) => time > now - MINUTE && time <= now);
    if (recent.length >= this.most) return Math.ceil((recent[0]! + MINUTE - now) / 1000);
    this.failures.delete(address);
    this.failures.set(address, [...recent, now]);
    for (const [oldest, times] of this.failures) {
      if (this.failures.size <= MAX_ADDRESSES && times.at(-1)! > now - MINUTE) break;
      this.failures.delete(oldest);
    }
    return undefined;
  }
}
