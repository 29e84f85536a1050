/*
 * Checks whether a change to a DSD or its codelists would orphan stored data. Most functions here return the reason as
 * a sentence for the error message, or undefined if there is no conflict.
 *
 * Example: dropping a code from a codelist conflicts only with current data that use the code. Dropping an attribute
 * conflicts with any vintage that has it, and adding a dimension conflicts with every stored key.
 */

import { servedCodeOf } from '../../model/data/embargo.js';
import { OBS_CONF_FREE, OBS_STATUS } from '../../model/data/flags.js';
import type { Key } from '../../model/data/key.js';
import { SECONDARY_MARK } from '../../model/data/secondary-mark.js';
import type { Flow } from '../../model/families/flow.js';
import type { Component, Structure } from '../../model/structures/structure.js';
import { resolveMessage } from '../../model/transmissions/findings.js';
import type { Violation } from '../../model/transmissions/sink.js';
import { attributesOf, type Block } from '../../model/vintages/block.js';
import { checkAttributeText, checkDimensionCode } from '../validation/components.js';

/** Returns whether data that fit `before` might not fit `after`. If not, the stored data need not be read at all. */
export function mayInvalidateData(before: Structure, after: Structure): boolean {
  return (
    describeDimensionChange(before, after) !== undefined ||
    before.dimensions.some((dimension, at) => isNarrowed(dimension, after.dimensions[at]!)) ||
    before.attributes.some(
      (attribute) =>
        describeAttributeChange(before, after, attribute.id) ?? isNarrowed(attribute, after.attribute(attribute.id)!),
    )
  );
}

/** Returns why a block of the change log would lose its meaning under `after`. Past vintages must stay valid. */
export function findHistoryConflict(before: Structure, after: Structure, block: Block): string | undefined {
  return (
    describeDimensionChange(before, after) ??
    findFirstProblem(listAttributes(block), ([id]) => describeAttributeChange(before, after, id))
  );
}

/** Returns why the current block of a key would break the structure rules under `after`. */
export function findDataConflict(after: Structure, key: Key, block: Block): string | undefined {
  if (!block.exists) return undefined;
  return (
    findFirstProblem(key.codes.entries(), ([at, code]) =>
      code === '' ? undefined : messageOf(checkDimensionCode(after.dimensions[at]!, code)),
    ) ??
    findFirstProblem(listAttributes(block), ([id, text]) => messageOf(checkAttributeText(after.attribute(id)!, text)))
  );
}

/** Returns why a flow's structure rejects a value that its family needs: a default, an OBS_STATUS, or the flag F. */
export function findFamilyConflict({ family, structure }: Flow): string | undefined {
  if (!family) return undefined;
  const codes = [
    ...family.defaults.flatMap(({ set }) => [...set]),
    ...family.statuses.map((status) => [OBS_STATUS, status] as const),
    ...structure.confidentialityIds.map((id) => [id, OBS_CONF_FREE] as const),
  ];
  return findFirstProblem(codes, ([id, text]) => {
    const attribute = structure.attribute(id);
    return attribute && text !== '' ? messageOf(checkAttributeText(attribute, text)) : undefined;
  });
}

/** Returns how the keys of two structures differ: in their dimensions, or in which of those is REF_AREA or FREQ. */
export function describeDimensionChange(before: Structure, after: Structure): string | undefined {
  const oldIds = before.dimensions.map(({ id }) => id).join('.');
  const newIds = after.dimensions.map(({ id }) => id).join('.');
  if (oldIds !== newIds) return `The dimensions would change from ${oldIds} to ${newIds}.`;
  const hasSameRoles = before.areaIndex === after.areaIndex && before.frequencyIndex === after.frequencyIndex;
  return hasSameRoles ? undefined : 'Another dimension would be the reference area or the frequency.';
}

function describeAttributeChange(before: Structure, after: Structure, id: string): string | undefined {
  const oldAttribute = before.attribute(id);
  const newAttribute = after.attribute(id);
  if (!newAttribute) return `The attribute ${id} would go.`;
  if (oldAttribute?.level?.join() !== newAttribute.level?.join())
    return `The attribute ${id} would move to another level.`;
  return before.isAccessAttribute(id) && !after.isAccessAttribute(id)
    ? `${id} would no longer be a confidentiality flag.`
    : undefined;
}

/** Returns whether `after` may reject a code or text that `before` accepts. */
function isNarrowed(before: Component, after: Component): boolean {
  if (after.codes) return !before.codes || [...before.codes.keys()].some((code) => !after.codes!.has(code));
  return (
    before.codelist !== after.codelist ||
    before.numeric !== after.numeric ||
    (after.maxLength ?? Infinity) < (before.maxLength ?? Infinity)
  );
}

function listAttributes(block: Block): (readonly [string, string])[] {
  const sets = new Set([attributesOf(block), ...block.observations.map(({ attributes }) => attributes)]);
  return [...sets]
    .flatMap((attributes) => [...attributes])
    .filter(([id]) => id !== SECONDARY_MARK)
    .map(([id, text]) => [id, servedCodeOf(text)] as const);
}

function findFirstProblem<T>(
  candidates: Iterable<T>,
  problemOf: (candidate: T) => string | undefined,
): string | undefined {
  for (const candidate of candidates) {
    const problem = problemOf(candidate);
    if (problem) return problem;
  }
  return undefined;
}

/** Returns a violation's message without its "Did you mean" advice, because a stored code is not a typing error. */
function messageOf(violation: Violation | undefined): string | undefined {
  return violation && resolveMessage(violation.message).replace(/ Did you mean .*$/, '');
}
