import { InheritedFlag } from './input-series.js';

/** Among this many hidden members, none can be worked out from the total. */
const MIN_HIDDEN_MEMBERS = 3;

/** Counts the hidden members of an area's value, which must not reveal one of them by subtraction. */
export class MinimumCountRule {
  private readonly counts = [InheritedFlag.notPublic, InheritedFlag.confidential].map((trait) => ({
    trait,
    surely: 0,
    perhaps: 0,
  }));

  /** Takes the traits that a member's share in the value has for certain, and those that it may have. */
  add(sure: number, possible = sure): void {
    for (const count of this.counts) {
      if (sure & count.trait) count.surely++;
      if (possible & count.trait) count.perhaps++;
    }
  }

  get traits(): number {
    return this.counts.reduce(
      (all, { trait, surely, perhaps }) => (perhaps > 0 && surely < MIN_HIDDEN_MEMBERS ? all | trait : all),
      0,
    );
  }
}
