/*
 * Decides the confidentiality of an area's aggregate, so that no hidden member can be worked out by subtraction.
 * An aggregate is safe to publish if none of its members is hidden, or at least three are. The rule is applied twice:
 * to the members that are hidden from the public, and to those that are hidden from consumers too.
 *
 * Example: LU is C, MT and CY are N, and all other members are F. Three members are hidden from the public, but only LU
 * is hidden from consumers, who could subtract the others from the total. So the total is C.
 */

import { InheritedFlag } from './input-series.js';

/** The fewest hidden members that protect each other. Of two, each could subtract its own value to get the other's. */
export const MIN_HIDDEN_MEMBERS = 3;

/** Counts the hidden members of one aggregate value, and gives the flags that the value needs. */
export class MinimumCountRule {
  private readonly counts = [InheritedFlag.notPublic, InheritedFlag.confidential].map((flag) => ({
    flag,
    certain: 0,
    possible: 0,
  }));

  /**
   * Adds one member, by its `InheritedFlag` bits. A bit in `possible` means that the member needs protection.
   * Only a bit in `certain` makes the member count towards the minimum.
   */
  add(certain: number, possible = certain): void {
    for (const count of this.counts) {
      if (certain & count.flag) count.certain++;
      if (possible & count.flag) count.possible++;
    }
  }

  /** The `InheritedFlag` bits that the aggregate must have. */
  get flags(): number {
    return this.counts.reduce(
      (all, { flag, certain, possible }) => (possible > 0 && certain < MIN_HIDDEN_MEMBERS ? all | flag : all),
      0,
    );
  }
}
