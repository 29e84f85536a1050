/*
 * A secondary mark hides an observation that is not confidential in itself, because a confidential one could be worked
 * out from it. The gateway stores the mark as an attribute of its own, beside the flag that the sender has set. So
 * sending OBS_CONF F again does not lift the mark, and the mark passes on to the observation's revisions.
 *
 * No reader sees this attribute. For example, a value with OBS_CONF F and the mark D is served with OBS_CONF D.
 */
import type { Attributes } from './attributes.js';
import { Confidentiality } from './flags.js';

/** The id under which blocks store the mark. No DSD can have it, because a component's id starts with a letter. */
export const SECONDARY_MARK = '_SECONDARY';

/** The OBS_CONF code under which a mark is stored and served: N against the public alone, and D against all. */
const CODE_BY_LEVEL = [undefined, 'N', 'D'] as const;

/** Returns the level of the secondary mark among some attributes, which is `free` if there is none. */
export function markOf(attributes: Attributes): Confidentiality {
  const code = attributes.get(SECONDARY_MARK);
  if (code === undefined) return Confidentiality.free;
  return code === 'N' ? Confidentiality.restricted : Confidentiality.confidential;
}

/** Returns the attributes with a mark of a level. The level `free` takes the mark away. */
export function withMark(attributes: Attributes, level: Confidentiality): Attributes {
  const code = CODE_BY_LEVEL[level];
  return code ? attributes.set(SECONDARY_MARK, code) : attributes.filter((id) => id !== SECONDARY_MARK);
}

/** Returns the OBS_CONF code under which a mark of a level is served. */
export function markCodeOf(level: Confidentiality): string | undefined {
  return CODE_BY_LEVEL[level];
}

/** Tells whether a sender's flag says that the value is only hidden to cover another one. */
export function isSecondaryFlag(code: string | undefined): boolean {
  return code === 'D' || code === 'S';
}
