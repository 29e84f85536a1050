import type { Attributes } from '../data/attributes.js';
import { OBS_STATUS, saysMissing } from '../data/flags.js';
import { Period } from '../data/period.js';
import { MISSING, NOT_SENT } from '../data/value.js';

/** One row of a file, as far as it concerns observations. */
export interface SentRow {
  /** The number of its data set in the file. */
  readonly dataSetIndex: number;
  readonly line: number;
  /** Absent in a Delete that reaches all periods. */
  readonly period: Period | undefined;
  /** Finite, `MISSING`, `NOT_SENT` or `UNSOUND`. */
  readonly value: number;
  readonly attributes: Attributes;
}

/** The value that a row sends. A status that says "missing" sends a missing value without a word more. */
export function valueOf({ value, attributes }: SentRow): number {
  return value === NOT_SENT && saysMissing(attributes.get(OBS_STATUS)) ? MISSING : value;
}

const NO_PERIOD = -(2 ** 31);
const FIELDS = 4;

/**
 * The rows sent for one key. A whole file is held until it is committed, so these are packed: 24 bytes a row,
 * outside the collected heap, where objects take four times that.
 */
export class SentRows {
  private integers = new Int32Array(FIELDS * 2);
  private values = new Float64Array(2);
  private readonly attributeSets: Attributes[] = [];
  private count = 0;

  /** The series of a file tend to be equally long, so the length of the one before saves growing in steps. */
  constructor(private readonly likelyLength = 0) {}

  get length(): number {
    return this.count;
  }

  push(dataSetIndex: number, line: number, period: Period | undefined, value: number, attributes: Attributes): void {
    if (this.count === this.values.length) this.grow();
    if (this.attributeSets.at(-1) !== attributes) this.attributeSets.push(attributes);
    const at = this.count * FIELDS;
    this.integers[at] = dataSetIndex;
    this.integers[at + 1] = line;
    this.integers[at + 2] = period ? period.id : NO_PERIOD;
    this.integers[at + 3] = this.attributeSets.length - 1;
    this.values[this.count++] = value;
  }

  /** The rows in the order of the file. */
  unpack(): SentRow[] {
    const { integers, values, attributeSets } = this;
    const rows: SentRow[] = [];
    for (let row = 0, at = 0; row < this.count; row++, at += FIELDS) {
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
    // Allocating costs more than copying, so short lists grow fast and both columns share a buffer.
    const capacity =
      this.likelyLength > this.count ? this.likelyLength : Math.max(16, this.count * (this.count < 256 ? 4 : 2));
    const [buffer, start] = allocate(capacity * (8 + FIELDS * 4), capacity === this.likelyLength);
    const [values, integers] = [
      new Float64Array(buffer, start, capacity),
      new Int32Array(buffer, start + capacity * 8, capacity * FIELDS),
    ];
    integers.set(this.integers);
    values.set(this.values);
    [this.integers, this.values] = [integers, values];
  }
}

const SLAB = 256 * 1024;
let slab = { buffer: new ArrayBuffer(0), used: 0 };

/** Lists that are unlikely to grow again are cut from one slab. */
function allocate(size: number, isLasting: boolean): [ArrayBuffer, number] {
  if (!isLasting || size > SLAB / 16) return [new ArrayBuffer(size), 0];
  if (slab.used + size > slab.buffer.byteLength) slab = { buffer: new ArrayBuffer(SLAB), used: 0 };
  return [slab.buffer, (slab.used += size) - size];
}
