/*
 * Works out the attributes that a family file gives to new series, so that a reporter need only send keys and values.
 * Some defaults follow from the key, and the others come from the family's `defaults` rows that match the key.
 *
 * Example: a new monthly series gets TIME_FORMAT P1M from its FREQ. Its sibling group gets the names of the key's codes
 * as TITLE_COMPL, and UNIT EUR from a matching row.
 */

import { Attributes } from '../../model/data/attributes.js';
import type { Key } from '../../model/data/key.js';
import { durationOf } from '../../model/data/period.js';
import type { Flow } from '../../model/families/flow.js';
import { inEnglish } from '../../model/structures/artefact.js';
import type { Attribute, Structure } from '../../model/structures/structure.js';

/** Returns the default attributes of a new series or sibling group. Only those that attach to that key are included. */
export function buildDefaults({ family, structure }: Flow, key: Key): Attributes {
  if (!family) return Attributes.none;
  const defaults = new Map<string, string>();
  for (const [id, source] of family.keyDefaults) {
    const attribute = structure.attribute(id)!;
    if (!attachesTo(attribute, key)) continue;
    defaults.set(id, source === 'frequency' ? timeFormatOf(structure, key) : joinCodeNames(structure, key, attribute));
  }
  for (const { when, set } of family.defaults) {
    if (when.matches(key)) for (const [id, value] of set) defaults.set(id, value);
  }
  return Attributes.of(
    [...defaults].filter(([id, value]) => value !== '' && attachesTo(structure.attribute(id)!, key)),
  );
}

/** Returns whether a key has codes for exactly the dimensions that an attribute attaches to. */
export function attachesTo({ level }: Attribute, { codes }: Key): boolean {
  return level !== undefined && codes.every((code, position) => (code !== '') === level.includes(position));
}

function timeFormatOf(structure: Structure, key: Key): string {
  const frequency = structure.frequencyOf(key);
  return frequency ? durationOf(frequency) : '';
}

/** Joins the English names of a key's codes into a title, which is cut to the attribute's maximum length. */
function joinCodeNames({ dimensions }: Structure, { codes }: Key, { maxLength = Infinity }: Attribute): string {
  const names = codes.flatMap((code, position) => {
    if (code === '') return [];
    const item = dimensions[position]!.codes?.get(code);
    return item ? inEnglish(item.name) : code;
  });
  const title = names.join(', ');
  return title.length <= maxLength ? title : `${[...title].slice(0, maxLength - 1).join('')}…`;
}
