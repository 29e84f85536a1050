/*
 * Encodes a block as bytes for the store, and decodes it again. This is format 1, and all numbers are little-endian.
 * Never change a format that has been released: add a new version.
 *
 *   u8   the format version
 *   u32  the CRC-32 of everything that follows
 *   u32  the length of the whole block
 *   u8   bit 0: the series exists; bit 1: the series existed before this change
 *   u32  × 3: the numbers of observations, of overwritten observations and of deleted observations
 *   u32  the length of the JSON
 *   JSON [the key's attributes or null, its attributes before the change or null, [the attribute sets]]
 *   for each observation, and then each overwritten observation: i32 period id, f64 value, index of its attribute set
 *   for each deleted observation: i32 period id, index of its attribute set
 *
 * In the JSON, attributes are lists of [id, value]. Each distinct set of observation attributes is written once, and
 * observations refer to it by index. An index takes no byte if there is one set, one byte for up to 256 sets, and four
 * bytes otherwise. For example, if all observations have OBS_STATUS A and nothing else, each takes 12 bytes.
 */

import { crc32 } from 'node:zlib';
import type { Attributes } from '../../model/data/attributes.js';
import { Period } from '../../model/data/period.js';
import type { Observation } from '../../model/data/series.js';
import { MISSING } from '../../model/data/value.js';
import type { Block, Vintage } from '../../model/vintages/block.js';
import { readDictionary } from './dictionary.js';

const FORMAT_VERSION = 1;
/** The positions of the header's fields, in bytes from the start of the block. */
const OFFSET = { checksum: 1, length: 5, existence: 9, counts: 10, jsonLength: 22, json: 26 };

/** The positions of a block's three lists of observations. */
const OBSERVATIONS = 0;
const OVERWRITTEN = 1;
const DELETED = 2;
type ListIndex = typeof OBSERVATIONS | typeof OVERWRITTEN | typeof DELETED;

/** The bits of the byte at `OFFSET.existence`. */
const EXISTS = 1;
const EXISTED_BEFORE = 2;

/** The size of a list entry without its index. A deleted observation has only a period, and no value. */
const PERIOD_BYTES = 4;
const PERIOD_AND_VALUE_BYTES = 12;

/** The error for a stored block whose bytes are not those that were written. Such a block is never served. */
export class DamagedBlockError extends Error {}

/** Encodes a block in the current format. */
export function encodeBlock({ exists, attributes, observations, deleted, before }: Block): Buffer {
  const overwritten = before?.observations ?? [];
  const lists = [observations, overwritten, deleted];

  // Number the distinct attribute sets. Neighbouring observations mostly share one instance, which saves the lookup.
  const setIndexes = new Map<string, number>();
  let previousSet: Attributes | undefined;
  for (const list of lists) {
    for (const { attributes: set } of list) {
      if (set === previousSet) continue;
      previousSet = set;
      if (!setIndexes.has(set.json)) setIndexes.set(set.json, setIndexes.size);
    }
  }

  const setsJson = [...setIndexes.keys()].join();
  const json = `[${attributes?.json ?? 'null'},${before?.attributes?.json ?? 'null'},[${setsJson}]]`;
  const jsonLength = Buffer.byteLength(json);
  const width = indexWidth(setIndexes.size);
  const listBytes =
    (observations.length + overwritten.length) * (PERIOD_AND_VALUE_BYTES + width) +
    deleted.length * (PERIOD_BYTES + width);
  const bytes = Buffer.allocUnsafe(OFFSET.json + jsonLength + listBytes);

  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  view.setUint8(0, FORMAT_VERSION);
  view.setUint32(OFFSET.length, bytes.length, true);
  view.setUint8(OFFSET.existence, (exists ? EXISTS : 0) | (before?.exists ? EXISTED_BEFORE : 0));
  view.setUint32(OFFSET.jsonLength, jsonLength, true);
  let at = OFFSET.json + bytes.write(json, OFFSET.json);
  lists.forEach((list, listIndex) => {
    view.setUint32(OFFSET.counts + 4 * listIndex, list.length, true);
    const hasValues = listIndex !== DELETED;
    const indexOffset = hasValues ? PERIOD_AND_VALUE_BYTES : PERIOD_BYTES;
    for (const { period, value, attributes: set } of list) {
      view.setInt32(at, period.id, true);
      if (hasValues) view.setFloat64(at + PERIOD_BYTES, value, true);
      at += indexOffset;
      if (width === 1) view.setUint8(at, setIndexes.get(set.json)!);
      else if (width === 4) view.setUint32(at, setIndexes.get(set.json)!, true);
      at += width;
    }
  });
  view.setUint32(OFFSET.checksum, crc32(bytes.subarray(OFFSET.length)), true);
  return bytes;
}

/**
 * Decodes the block that lies between `start` and `end` in a buffer. Throws `DamagedBlockError` if its length, version
 * or checksum is wrong. It takes positions because many blocks share one buffer, and making a view for each block would
 * cost more than reading it.
 */
export function decodeBlock(bytes: Buffer, start = 0, end = bytes.length): Block {
  if (lastView?.bytes !== bytes) lastView = { bytes, view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length) };
  const { view } = lastView;
  if (end > bytes.length || end - start < OFFSET.json || view.getUint32(start + OFFSET.length, true) !== end - start)
    throw new DamagedBlockError('its length is wrong');
  if (bytes[start] !== FORMAT_VERSION) throw new DamagedBlockError(`it has the unknown format version ${bytes[start]}`);
  const checksummed = new Uint8Array(view.buffer, view.byteOffset + start + OFFSET.length, end - start - OFFSET.length);
  if (view.getUint32(start + OFFSET.checksum, true) !== crc32(checksummed))
    throw new DamagedBlockError('its checksum is wrong');
  return new LazyBlock(bytes, view, start);
}

/** The buffer that was decoded last, with a view of it that the next block in that buffer can use again. */
let lastView: { bytes: Buffer; view: DataView } | undefined;

const NO_OBSERVATIONS: readonly Observation[] = [];

/** A block that decodes its observations only when they are first read. A delta needs little of a long series. */
class LazyBlock implements Block {
  readonly exists: boolean;
  readonly attributes: Attributes | undefined;
  readonly before: Vintage;
  readonly deleted: readonly Observation[];
  readonly attributeSets: readonly Attributes[];
  private readonly listsStart: number;
  private decodedObservations: readonly Observation[] | undefined;

  constructor(
    bytes: Buffer,
    private readonly view: DataView,
    private readonly start: number,
  ) {
    this.listsStart = start + OFFSET.json + view.getUint32(start + OFFSET.jsonLength, true);
    const dictionary = readDictionary(bytes, start + OFFSET.json, this.listsStart);
    const existence = bytes[start + OFFSET.existence]!;
    this.attributeSets = dictionary.sets;
    this.exists = (existence & EXISTS) !== 0;
    this.attributes = dictionary.attributes;
    this.before = {
      exists: (existence & EXISTED_BEFORE) !== 0,
      attributes: dictionary.attributesBefore,
      observations: this.decodeList(OVERWRITTEN),
    };
    this.deleted = this.decodeList(DELETED);
  }

  get observations(): readonly Observation[] {
    return (this.decodedObservations ??= this.decodeList(OBSERVATIONS));
  }

  findObservation(period: Period): Observation | undefined {
    const { view, attributeSets: sets } = this;
    const width = indexWidth(sets.length);
    let low = 0;
    let high = view.getUint32(this.start + OFFSET.counts + 4 * OBSERVATIONS, true) - 1;
    while (low <= high) {
      const middle = (low + high) >>> 1;
      const at = this.listsStart + middle * (PERIOD_AND_VALUE_BYTES + width);
      const periodId = view.getInt32(at, true);
      if (periodId < period.id) low = middle + 1;
      else if (periodId > period.id) high = middle - 1;
      else {
        const value = view.getFloat64(at + PERIOD_BYTES, true);
        return { period, value, attributes: sets[readIndex(view, at + PERIOD_AND_VALUE_BYTES, width)]! };
      }
    }
    return undefined;
  }

  private decodeList(listIndex: ListIndex): readonly Observation[] {
    const { view, attributeSets: sets, start } = this;
    const count = view.getUint32(start + OFFSET.counts + 4 * listIndex, true);
    if (count === 0) return NO_OBSERVATIONS;
    const list = new Array<Observation>(count);
    const width = indexWidth(sets.length);
    let at = this.listsStart;
    for (let skipped = 0; skipped < listIndex; skipped++)
      at += view.getUint32(start + OFFSET.counts + 4 * skipped, true) * (PERIOD_AND_VALUE_BYTES + width);
    const hasValues = listIndex !== DELETED;
    const indexOffset = hasValues ? PERIOD_AND_VALUE_BYTES : PERIOD_BYTES;
    let period: Period | undefined;
    for (let row = 0; row < count; row++) {
      const periodId = view.getInt32(at, true);
      period = period ? period.nextOrFromId(periodId) : Period.fromId(periodId);
      const value = hasValues ? view.getFloat64(at + PERIOD_BYTES, true) : MISSING;
      at += indexOffset;
      list[row] = { period, value, attributes: sets[readIndex(view, at, width)]! };
      at += width;
    }
    return list;
  }
}

/** Returns the number of bytes that the index of an attribute set takes. */
function indexWidth(setCount: number): 0 | 1 | 4 {
  if (setCount <= 1) return 0;
  return setCount <= 256 ? 1 : 4;
}

function readIndex(view: DataView, at: number, width: 0 | 1 | 4): number {
  if (width === 0) return 0;
  return width === 1 ? view.getUint8(at) : view.getUint32(at, true);
}
