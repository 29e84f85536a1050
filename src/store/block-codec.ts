import { crc32 } from 'node:zlib';
import { Attributes } from '../model/attributes.js';
import type { Block } from '../model/block.js';
import { Period } from '../model/period.js';
import type { Observation } from '../model/series.js';
import { MISSING } from '../model/value.js';

/*
 * Block format 1, little-endian. A released format is never changed: add a version.
 *
 *   u8   format version
 *   u32  CRC-32 of all that follows
 *   u32  length of the whole block
 *   u8   1 if the series exists
 *   u32  number of observations
 *   u32  number of deleted observations
 *   u32  length of the JSON
 *   JSON [own attributes or null, [attribute sets]], each as a list of [id, value]
 *   for each observation: i32 period id, f64 value, index of its attribute set
 *   for each deleted one: i32 period id, index of its attribute set
 *
 * An index takes no byte if there is one set, one byte up to 256 sets, and else four.
 */
const VERSION = 1;
const CHECKED_FROM = 5;
const HEADER = 22;

/** A block that does not hold what was written. It is never served. */
export class DamagedBlock extends Error {}

type Pairs = [string, string][];

export function encodeBlock({ exists, attributes, observations, deleted }: Block): Buffer {
  const sets = new Map<string, number>();
  const indexes = new Uint32Array(observations.length + deleted.length);
  let [count, last, lastIndex] = [0, undefined as Attributes | undefined, 0];
  for (const list of [observations, deleted]) {
    for (const { attributes: own } of list) {
      if (own !== last) {
        if (!sets.has(own.json)) sets.set(own.json, sets.size);
        [last, lastIndex] = [own, sets.get(own.json)!];
      }
      indexes[count++] = lastIndex;
    }
  }
  const json = `[${attributes?.json ?? 'null'},[${[...sets.keys()].join()}]]`;
  const [jsonLength, width] = [Buffer.byteLength(json), indexWidth(sets.size)];
  const bytes = Buffer.allocUnsafe(
    HEADER + jsonLength + observations.length * (12 + width) + deleted.length * (4 + width),
  );
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  view.setUint8(0, VERSION);
  view.setUint32(5, bytes.length, true);
  view.setUint8(9, Number(exists));
  view.setUint32(10, observations.length, true);
  view.setUint32(14, deleted.length, true);
  view.setUint32(18, jsonLength, true);
  let at = HEADER + bytes.write(json, HEADER);
  for (let row = 0; row < count; row++) {
    const live = row < observations.length;
    const { period, value } = live ? observations[row]! : deleted[row - observations.length]!;
    view.setInt32(at, period.id, true);
    if (live) view.setFloat64(at + 4, value, true);
    at += live ? 12 : 4;
    if (width === 1) view.setUint8(at, indexes[row]!);
    else if (width === 4) view.setUint32(at, indexes[row]!, true);
    at += width;
  }
  view.setUint32(1, crc32(bytes.subarray(CHECKED_FROM)), true);
  return bytes;
}

export function decodeBlock(bytes: Buffer): Block {
  if (!Buffer.isBuffer(bytes) || bytes.length < HEADER) throw new DamagedBlock('it is too short');
  if (bytes[0] !== VERSION) throw new DamagedBlock(`it has the unknown format version ${bytes[0]}`);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  if (view.getUint32(1, true) !== crc32(bytes.subarray(CHECKED_FROM))) throw new DamagedBlock('its checksum is wrong');

  let at = HEADER + view.getUint32(18, true);
  const [own, pairs] = JSON.parse(bytes.toString('utf8', HEADER, at)) as [Pairs | null, Pairs[]];
  const sets = pairs.map((set) => Attributes.of(set));
  const width = indexWidth(sets.length);
  const read = (count: number, live: boolean): Observation[] => {
    const list: Observation[] = [];
    for (let row = 0; row < count; row++) {
      const period = Period.fromId(view.getInt32(at, true));
      const value = live ? view.getFloat64(at + 4, true) : MISSING;
      at += live ? 12 : 4;
      list.push({
        period,
        value,
        attributes: sets[width === 0 ? 0 : width === 1 ? view.getUint8(at) : view.getUint32(at, true)]!,
      });
      at += width;
    }
    return list;
  };
  return {
    exists: bytes[9] === 1,
    attributes: own ? Attributes.of(own) : undefined,
    observations: read(view.getUint32(10, true), true),
    deleted: read(view.getUint32(14, true), false),
  };
}

function indexWidth(sets: number): 0 | 1 | 4 {
  return sets <= 1 ? 0 : sets <= 256 ? 1 : 4;
}
