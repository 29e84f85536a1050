import { Attributes } from '../../model/data/attributes.js';

/** The attributes in a block's JSON: the key's own, those before the change, and the sets that observations point to. */
export interface Dictionary {
  readonly own?: Attributes;
  readonly earlier?: Attributes;
  readonly sets: readonly Attributes[];
}

type Pairs = [string, string][];

/** Most blocks have one of a few short dictionaries, so those are parsed once. */
const dictionaries = new Map<string, Dictionary>();
const KEPT = { count: 2000, length: 200 };

let lastFound: Dictionary | undefined;
let lastRead: { json: Buffer; dictionary: Dictionary } | undefined;

/** The entries of a log mostly have the same one as the entry before, which is seen without making a text of it. */
export function dictionaryAt(bytes: Buffer, start: number, end: number): Dictionary {
  if (lastRead?.json.length === end - start) {
    const { json, dictionary } = lastRead;
    let at = 0;
    while (at < json.length && json[at] === bytes[start + at]) at++;
    if (at === json.length) return dictionary;
  }
  const dictionary = dictionaryOf(bytes.toString('utf8', start, end));
  if (dictionary === lastFound && end - start <= KEPT.length)
    lastRead = { json: Buffer.from(bytes.subarray(start, end)), dictionary };
  return (lastFound = dictionary);
}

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
