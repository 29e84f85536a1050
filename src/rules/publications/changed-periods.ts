import type { Attributes } from '../../model/data/attributes.js';
import { EMBARGO } from '../../model/data/embargo.js';
import { AVAILABILITY, UNIT_IDS } from '../../model/data/flags.js';
import { observationAt } from '../../model/data/series.js';
import { sameValue } from '../../model/data/value.js';
import type { Structure } from '../../model/structures/structure.js';
import { attributesOf, type Block } from '../../model/vintages/block.js';
import { onlyEndsEmbargo, withStricterFlags } from './stricter-flags.js';

/**
 * Returns the ids of the periods in which a logged change can move a result, or undefined if that is all of them. A
 * stricter flag and the end of an embargo do not count, because readers get those at once. Any change under a pending
 * embargo counts, because that embargo does not end for readers until the change is published.
 */
export function findChangedPeriods(structure: Structure, change: Block): number[] | undefined {
  const before = change.before!;
  if (change.attributes && isEmbargoed(structure, change.attributes)) return undefined;
  if (change.attributes && before.exists && !onlyEndsEmbargo(structure, attributesOf(before), change.attributes)) {
    const tightened = withStricterFlags(structure, attributesOf(before), change.attributes);
    const ids = [...UNIT_IDS, AVAILABILITY, ...structure.confidentialityIds];
    if (ids.some((id) => tightened.get(id) !== change.attributes!.get(id))) return undefined;
  }
  const changed = change.observations.filter(({ period, value, attributes }) => {
    const earlier = observationAt(before.observations, period);
    if (!earlier || !sameValue(earlier.value, value) || isEmbargoed(structure, attributes)) return true;
    if (onlyEndsEmbargo(structure, earlier.attributes, attributes)) return false;
    return !withStricterFlags(structure, earlier.attributes, attributes).equals(attributes);
  });
  return [...changed, ...change.deleted].map(({ period }) => period.id);
}

function isEmbargoed({ confidentialityIds }: Structure, attributes: Attributes): boolean {
  return confidentialityIds.some((id) => attributes.get(id) === EMBARGO.pending);
}
