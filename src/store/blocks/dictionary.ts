/*
 * Parses the dictionary of a block: the JSON part that holds all of its attributes (see codec.ts). For example,
 * `[null,null,[[["OBS_STATUS","A"]]]]` belongs to a change that leaves the key's attributes alone, and whose
 * observations all have the status A. Most blocks have one of a few short dictionaries, so these are cached.
 */

import { Attributes } from '../../model/data/attributes.js';

/** The parsed JSON part of a block. */
export interface Dictionary {
  /** The attributes of the block's key. */
  readonly attributes?: Attributes;
  /** The attributes that the key had before the change. */
  readonly attributesBefore?: Attributes;
  /** The distinct sets of observation attributes. Each observation refers to a set by its index. */
  readonly sets: readonly Attributes[];
}

type Pairs = [string, string][];

const MAX_CACHED_DICTIONARIES = 2000;
const MAX_CACHED_JSON_LENGTH = 200;

const dictionariesByJson = new Map<string, Dictionary>();
/** The dictionary that `parseDictionary` returned last. */
let lastParsed: Dictionary | undefined;
/** The latest dictionary that has been parsed twice in a row, with its bytes. */
let repeated: { json: Buffer; dictionary: Dictionary } | undefined;

/**
 * Returns the dictionary whose JSON lies between `start` and `end` in a buffer. Most entries of a log have the same
 * dictionary as the entry before. That case is recognised by comparing bytes, which saves making a string.
 */
export function readDictionary(bytes: Buffer, start: number, end: number): Dictionary {
  if (repeated?.json.length === end - start) {
    const { json, dictionary } = repeated;
    let at = 0;
    while (at < json.length && json[at] === bytes[start + at]) at++;
    if (at === json.length) return dictionary;
  }
  const dictionary = parseDictionary(bytes.toString('utf8', start, end));
  if (dictionary === lastParsed && end - start <= MAX_CACHED_JSON_LENGTH)
    repeated = { json: Buffer.from(bytes.subarray(start, end)), dictionary };
  lastParsed = dictionary;
  return dictionary;
}

/** Parses a dictionary, or takes it from the cache. Only short dictionaries are cached. */
function parseDictionary(json: string): Dictionary {
  const isCacheable = json.length <= MAX_CACHED_JSON_LENGTH;
  const cached = isCacheable ? dictionariesByJson.get(json) : undefined;
  if (cached) return cached;
  const [attributes, attributesBefore, sets] = JSON.parse(json) as [Pairs | null, Pairs | null, Pairs[]];
  const dictionary = {
    attributes: attributes ? Attributes.of(attributes) : undefined,
    attributesBefore: attributesBefore ? Attributes.of(attributesBefore) : undefined,
    sets: sets.map((set) => Attributes.of(set)),
  };
  if (dictionariesByJson.size >= MAX_CACHED_DICTIONARIES) dictionariesByJson.clear();
  if (isCacheable) dictionariesByJson.set(json, dictionary);
  return dictionary;
}
