import { inEnglish } from '../../model/structures/artefact.js';
import { Attributes } from '../../model/data/attributes.js';
import type { Flow } from '../../model/families/flow.js';
import type { Key } from '../../model/data/key.js';
import { durationOf } from '../../model/data/period.js';
import type { Attribute, Structure } from '../../model/structures/structure.js';

/** The attributes that a family gives a new series or sibling group: those of that key's own level. */
export function defaultsOf({ family, structure }: Flow, key: Key): Attributes {
  if (!family) return Attributes.none;
  const defaults = new Map<string, string>();
  for (const [id, source] of family.keyDefaults) {
    const attribute = structure.attribute(id)!;
    if (!attachesTo(attribute, key)) continue;
    defaults.set(id, source === 'frequency' ? timeFormat(structure, key) : codeNames(structure, key, attribute));
  }
  for (const { when, set } of family.defaults) {
    if (when.matches(key)) for (const [id, value] of set) defaults.set(id, value);
  }
  return Attributes.of(
    [...defaults].filter(([id, value]) => value !== '' && attachesTo(structure.attribute(id)!, key)),
  );
}

/** Whether a key has just the dimensions that an attribute attaches to. */
export function attachesTo({ level }: Attribute, { codes }: Key): boolean {
  return level !== undefined && codes.every((code, position) => (code !== '') === level.includes(position));
}

function timeFormat(structure: Structure, key: Key): string {
  const frequency = structure.frequencyOf(key);
  return frequency ? durationOf(frequency) : '';
}

function codeNames({ dimensions }: Structure, { codes }: Key, { maxLength = Infinity }: Attribute): string {
  const names = codes.flatMap((code, position) => {
    const item = dimensions[position]!.codes?.get(code);
    return code === '' ? [] : item ? inEnglish(item.name) : code;
  });
  const title = names.join(', ');
  return title.length <= maxLength ? title : `${[...title].slice(0, maxLength - 1).join('')}…`;
}
