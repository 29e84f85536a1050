/*
 * Keeps the rows of a transmitted file in memory until the file is committed. A file can have millions of rows, so they
 * are packed into typed arrays. A row then takes 24 bytes outside the garbage-collected heap, where an object would
 * take four times as much.
 *
 * For example, the row "2024-03 = 17.5" on line 9 of the first data set becomes the double 17.5 and four integers: 0
 * for the data set, 9 for the line, the id of the period, and the index of the row's attributes in a side list.
 */

import type { Attributes } from '../data/attributes.js';
import { isMissingStatus, OBS_STATUS } from '../data/flags.js';
import { Period } from '../data/period.js';
import { MISSING, NOT_SENT } from '../data/value.js';

/** What one row of a file says about an observation. */
export interface SentRow {
  /** The position of the row's data set in the file, counted from 0. */
  readonly dataSetIndex: number;
  readonly line: number;
  /** The period is undefined in a Delete that applies to all periods. */
  readonly period: Period | undefined;
  /** A finite number, `MISSING`, `NOT_SENT` or `INVALID`. */
  readonly value: number;
  readonly attributes: Attributes;
}

/** Returns the value that a row sends. A row without a value sends `MISSING` if its OBS_STATUS says "missing". */
export function sentValueOf({ value, attributes }: SentRow): number {
  return value === NOT_SENT && isMissingStatus(attributes.get(OBS_STATUS)) ? MISSING : value;
}

/** Takes the place of the period id in a row that has no period. */
const NO_PERIOD = -(2 ** 31);
const INTEGERS_PER_ROW = 4;

/** The rows that a file sends for one key, packed into typed arrays. */
export class SentRows {
  private integers = new Int32Array(INTEGERS_PER_ROW * 2);
  private values = new Float64Array(2);
  private readonly attributeSets: Attributes[] = [];
  private count = 0;

  /**
   * `likelyLength` is the expected number of rows. The series of a file tend to be equally long, so passing the length
   * of the previous series saves growing the arrays step by step.
   */
  constructor(private readonly likelyLength = 0) {}

  get length(): number {
    return this.count;
  }

  push(dataSetIndex: number, line: number, period: Period | undefined, value: number, attributes: Attributes): void {
    if (this.count === this.values.length) this.grow();
    if (this.attributeSets.at(-1) !== attributes) this.attributeSets.push(attributes);
    const at = this.count * INTEGERS_PER_ROW;
    this.integers[at] = dataSetIndex;
    this.integers[at + 1] = line;
    this.integers[at + 2] = period ? period.id : NO_PERIOD;
    this.integers[at + 3] = this.attributeSets.length - 1;
    this.values[this.count++] = value;
  }

  /** Returns the rows as objects, in the order of the file. */
  unpack(): SentRow[] {
    const { integers, values, attributeSets } = this;
    const rows: SentRow[] = [];
    for (let row = 0, at = 0; row < this.count; row++, at += INTEGERS_PER_ROW) {
      rows.push({
        dataSetIndex: integers[at]!,
        line: integers[at + 1]!,
        period: integers[at + 2] === NO_PERIOD ? undefined : Period.fromId(integers[at + 2]!),
        value: values[row]!,
        attributes: attributeSets[integers[at + 3]!]!,
      });
    }
    return rows;
  }

  private grow(): void {
    // Allocating costs more than copying, so a short list grows in large steps, and both arrays share one buffer.
    const growthFactor = this.count < 256 ? 4 : 2;
    const capacity = this.likelyLength > this.count ? this.likelyLength : Math.max(16, this.count * growthFactor);
    const [buffer, start] = allocate(capacity * (8 + INTEGERS_PER_ROW * 4), capacity === this.likelyLength);
    const values = new Float64Array(buffer, start, capacity);
    const integers = new Int32Array(buffer, start + capacity * 8, capacity * INTEGERS_PER_ROW);
    integers.set(this.integers);
    values.set(this.values);
    this.integers = integers;
    this.values = values;
  }
}

const SLAB_BYTES = 256 * 1024;
let slab = { buffer: new ArrayBuffer(0), used: 0 };

/**
 * Reserves `size` bytes, and returns the buffer and the offset in it. A small list that is unlikely to grow again gets
 * a part of a shared buffer, the slab. Any other list gets its own buffer, which can be freed when the list grows.
 */
function allocate(size: number, isFinalSize: boolean): [ArrayBuffer, number] {
  if (!isFinalSize || size > SLAB_BYTES / 16) return [new ArrayBuffer(size), 0];
  if (slab.used + size > slab.buffer.byteLength) slab = { buffer: new ArrayBuffer(SLAB_BYTES), used: 0 };
  const start = slab.used;
  slab.used += size;
  return [slab.buffer, start];
}
