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

export function decodeBlock(bytes: Buffer): Block {
  const [block, another] = decodeBlocks(bytes);
  if (!block || another) throw new DamagedBlock('its length is wrong');
  return block;
}

/** Decodes blocks that stand end to end. */
export function decodeBlocks(bytes: Buffer): Block[] {
  if (!Buffer.isBuffer(bytes)) throw new DamagedBlock('it is no string of bytes');
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const blocks: Block[] = [];
  for (let start = 0, end; start < bytes.length; start = end) {
    if (bytes[start] !== VERSION) throw new DamagedBlock(`it has the unknown format version ${bytes[start]}`);
    end = start + AT.json > bytes.length ? start : start + view.getUint32(start + AT.length, true);
    if (end < start + AT.json || end > bytes.length) throw new DamagedBlock('its length is wrong');
    const checked = new Uint8Array(bytes.buffer, bytes.byteOffset + start + AT.length, end - start - AT.length);
    if (view.getUint32(start + AT.checksum, true) !== crc32(checked)) throw new DamagedBlock('its checksum is wrong');
    blocks.push(read(bytes, view, start));
  }
  return blocks;
}

function read(bytes: Buffer, view: DataView, start: number): Block {
  let at = start + AT.json + view.getUint32(start + AT.jsonLength, true);
  const { own, earlier, sets } = dictionaryOf(bytes.toString('utf8', start + AT.json, at));
  const width = indexWidth(sets.length);
  const lists: Observation[][] = [[], [], []];
  for (let which = 0; which < 3; which++) {
    const list = lists[which]!;
    for (let left = view.getUint32(start + AT.counts + 4 * which, true); left > 0; left--) {
      const period = Period.fromId(view.getInt32(at, true));
      const value = which < 2 ? view.getFloat64(at + 4, true) : MISSING;
      at += which < 2 ? 12 : 4;
      list.push({
        period,
        value,
        attributes: sets[width === 0 ? 0 : width === 1 ? view.getUint8(at) : view.getUint32(at, true)]!,
      });
      at += width;
    }
  }
  const existence = bytes[start + AT.existence]!;
  const before = { exists: (existence & 2) !== 0, attributes: earlier, observations: lists[1]! };
  return { exists: (existence & 1) !== 0, attributes: own, observations: lists[0]!, deleted: lists[2]!, before };
}

interface Dictionary {
  readonly own?: Attributes;
  readonly earlier?: Attributes;
  readonly sets: readonly Attributes[];
}

type Pairs = [string, string][];

/** Most blocks have one of a few short dictionaries, so those are parsed once. */
const dictionaries = new Map<string, Dictionary>();
const KEPT = { count: 2000, length: 256 };

function dictionaryOf(json: string): Dictionary {
  let dictionary = json.length <= KEPT.length ? dictionaries.get(json) : undefined;
  if (dictionary) return dictionary;
  const [own, earlier, sets] = JSON.parse(json) as [Pairs | null, Pairs | null, Pairs[]];
  dictionary = {
    own: own ? Attributes.of(own) : undefined,
    earlier: earlier ? Attributes.of(earlier) : undefined,
    sets: sets.map((set) => Attributes.of(set)),
  };
  if (dictionaries.size >= KEPT.count) dictionaries.clear();
  if (json.length <= KEPT.length) dictionaries.set(json, dictionary);
  return dictionary;
}

function indexWidth(sets: number): 0 | 1 | 4 {
  return sets <= 1 ? 0 : sets <= 256 ? 1 : 4;
}
