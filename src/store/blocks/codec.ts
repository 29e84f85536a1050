import { crc32 } from 'node:zlib';
import type { Attributes } from '../../model/data/attributes.js';
import type { Block, Vintage } from '../../model/vintages/block.js';
import { Period } from '../../model/data/period.js';
import type { Observation } from '../../model/data/series.js';
import { MISSING } from '../../model/data/value.js';
import { dictionaryAt } from './dictionary.js';

/*
 * Block format 1, little-endian. A released format is never changed: add a version.
 *
 *   u8   format version
 *   u32  CRC-32 of all that follows
 *   u32  length of the whole block
 *   u8   bit 0: the series exists; bit 1: it existed before this change
 *   u32  × 3: the numbers of observations, of overwritten ones, and of deleted ones
 *   u32  length of the JSON
 *   JSON [own attributes or null, those before or null, [attribute sets]], each a list of [id, value]
 *   for each observation, and then each overwritten one: i32 period id, f64 value, index of its attribute set
 *   for each deleted one: i32 period id, index of its attribute set
 *
 * An index takes no byte if there is one set, one byte up to 256 sets, and else four.
 */
const VERSION = 1;
const AT = { checksum: 1, length: 5, existence: 9, counts: 10, jsonLength: 22, json: 26 };

/** A block that does not hold what was written. It is never served. */
export class DamagedBlock extends Error {}

export function encodeBlock({ exists, attributes, observations, deleted, before }: Block): Buffer {
  const lists = [observations, before?.observations ?? [], deleted];
  const sets = new Map<string, number>();
  let last: Attributes | undefined;
  for (const list of lists) {
    for (const { attributes: own } of list)
      if (own !== last && !sets.has((last = own).json)) sets.set(own.json, sets.size);
  }
  const json = `[${attributes?.json ?? 'null'},${before?.attributes?.json ?? 'null'},[${[...sets.keys()].join()}]]`;
  const [jsonLength, width] = [Buffer.byteLength(json), indexWidth(sets.size)];
  const bytes = Buffer.allocUnsafe(
    AT.json + jsonLength + (observations.length + lists[1]!.length) * (12 + width) + deleted.length * (4 + width),
  );
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  view.setUint8(0, VERSION);
  view.setUint32(AT.length, bytes.length, true);
  view.setUint8(AT.existence, (exists ? 1 : 0) | (before?.exists ? 2 : 0));
  view.setUint32(AT.jsonLength, jsonLength, true);
  let at = AT.json + bytes.write(json, AT.json);
  lists.forEach((list, which) => {
    view.setUint32(AT.counts + 4 * which, list.length, true);
    for (const { period, value, attributes: own } of list) {
      view.setInt32(at, period.id, true);
      if (which < 2) view.setFloat64(at + 4, value, true);
      at += which < 2 ? 12 : 4;
      if (width === 1) view.setUint8(at, sets.get(own.json)!);
      else if (width === 4) view.setUint32(at, sets.get(own.json)!, true);
      at += width;
    }
  });
  view.setUint32(AT.checksum, crc32(bytes.subarray(AT.length)), true);
  return bytes;
}

/** The block between two positions of a buffer. Many share one, and making a view of each would cost more than reading it. */
export function decodeBlock(bytes: Buffer, start = 0, end = bytes.length): Block {
  if (viewed?.bytes !== bytes) viewed = { bytes, view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length) };
  const { view } = viewed;
  if (end > bytes.length || end - start < AT.json || view.getUint32(start + AT.length, true) !== end - start)
    throw new DamagedBlock('its length is wrong');
  if (bytes[start] !== VERSION) throw new DamagedBlock(`it has the unknown format version ${bytes[start]}`);
  const checked = new Uint8Array(view.buffer, view.byteOffset + start + AT.length, end - start - AT.length);
  if (view.getUint32(start + AT.checksum, true) !== crc32(checked)) throw new DamagedBlock('its checksum is wrong');
  return new PackedBlock(bytes, view, start);
}

let viewed: { bytes: Buffer; view: DataView } | undefined;

const NONE: readonly Observation[] = [];

/** Unpacks its observations only when they are asked for: a delta needs little of a long series. */
class PackedBlock implements Block {
  readonly exists: boolean;
  readonly attributes: Attributes | undefined;
  readonly before: Vintage;
  readonly deleted: readonly Observation[];
  private readonly sets: readonly Attributes[];
  private readonly listsAt: number;
  private live: readonly Observation[] | undefined;

  constructor(
    bytes: Buffer,
    private readonly view: DataView,
    private readonly start: number,
  ) {
    this.listsAt = start + AT.json + view.getUint32(start + AT.jsonLength, true);
    const { own, earlier, sets } = dictionaryAt(bytes, start + AT.json, this.listsAt);
    this.sets = sets;
    this.exists = (bytes[start + AT.existence]! & 1) !== 0;
    this.attributes = own;
    this.before = { exists: (bytes[start + AT.existence]! & 2) !== 0, attributes: earlier, observations: this.list(1) };
    this.deleted = this.list(2);
  }

  get observations(): readonly Observation[] {
    return (this.live ??= this.list(0));
  }

  private list(which: 0 | 1 | 2): readonly Observation[] {
    const { view, sets, start } = this;
    const count = view.getUint32(start + AT.counts + 4 * which, true);
    if (count === 0) return NONE;
    const list = new Array<Observation>(count);
    const width = indexWidth(sets.length);
    let at = this.listsAt;
    for (let earlier = 0; earlier < which; earlier++)
      at += view.getUint32(start + AT.counts + 4 * earlier, true) * (12 + width);
    let period: Period | undefined;
    for (let row = 0; row < count; row++) {
      period = period ? period.followedBy(view.getInt32(at, true)) : Period.fromId(view.getInt32(at, true));
      const value = which < 2 ? view.getFloat64(at + 4, true) : MISSING;
      at += which < 2 ? 12 : 4;
      list[row] = {
        period,
        value,
        attributes: sets[width === 0 ? 0 : width === 1 ? view.getUint8(at) : view.getUint32(at, true)]!,
      };
      at += width;
    }
    return list;
  }
}

function indexWidth(sets: number): 0 | 1 | 4 {
  return sets <= 1 ? 0 : sets <= 256 ? 1 : 4;
}
