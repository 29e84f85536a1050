import type { Attributes } from '../../model/data/attributes.js';
import { EMBARGO } from '../../model/data/embargo.js';
import { confidentialityOf } from '../../model/data/flags.js';
import { markOf, withMark } from '../../model/data/secondary-mark.js';
import type { Structure } from '../../model/structures/structure.js';

/**
 * Returns published attributes with each flag, secondary mark and AVAILABILITY that is stricter in an unpublished
 * change. Nothing else is taken from that change. If nothing is stricter, it returns the same object.
 */
export function withStricterFlags(structure: Structure, published: Attributes, unpublished: Attributes): Attributes {
  let result = markOf(unpublished) > markOf(published) ? withMark(published, markOf(unpublished)) : published;
  for (const [id, code] of unpublished)
    if (structure.isAccessAttribute(id) && confidentialityOf(id, code) > confidentialityOf(id, published.get(id)))
      result = result.set(id, code);
  return result;
}

/** Whether the only change between two sets of attributes is that an embargo has ended. That needs no publication. */
export function onlyEndsEmbargo({ confidentialityIds }: Structure, before: Attributes, after: Attributes): boolean {
  const pendingIds = confidentialityIds.filter((id) => before.get(id) === EMBARGO.pending);
  return pendingIds.length > 0 && pendingIds.reduce((all, id) => all.set(id, EMBARGO.ended), before).equals(after);
}
