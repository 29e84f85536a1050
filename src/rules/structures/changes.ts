import { attributesOf, type Block } from '../../model/vintages/block.js';
import { textOf } from '../../model/transmissions/findings.js';
import { FREE, OBS_STATUS } from '../../model/data/flags.js';
import type { Flow } from '../../model/families/flow.js';
import type { Key } from '../../model/data/key.js';
import type { Violation } from '../../model/transmissions/sink.js';
import type { Component, Structure } from '../../model/structures/structure.js';
import { attributeFault, dimensionFault } from '../validation/components.js';

/** Whether data that fit one structure might not fit another. If not, no stored data need be read. */
export function mayInvalidateData(before: Structure, after: Structure): boolean {
  return (
    dimensionChange(before, after) !== undefined ||
    before.dimensions.some((dimension, at) => restricts(dimension, after.dimensions[at]!)) ||
    before.attributes.some(
      (attribute) =>
        attributeChange(before, after, attribute.id) ?? restricts(attribute, after.attribute(attribute.id)!),
    )
  );
}

/** Why anything ever stored under a key would lose its meaning, if it would. It holds for past vintages too. */
export function historyConflict(before: Structure, after: Structure, block: Block): string | undefined {
  return dimensionChange(before, after) ?? firstOf(attributesIn(block), ([id]) => attributeChange(before, after, id));
}

/** Why current data would break the structure rules, if they would. */
export function dataConflict(after: Structure, key: Key, block: Block): string | undefined {
  if (!block.exists) return undefined;
  return (
    firstOf(key.codes.entries(), ([at, code]) =>
      code === '' ? undefined : messageOf(dimensionFault(after.dimensions[at]!, code)),
    ) ?? firstOf(attributesIn(block), ([id, text]) => messageOf(attributeFault(after.attribute(id)!, text)))
  );
}

/** Why a family's rules cannot work on its flow's structure, if they cannot. */
export function familyFault({ family, structure }: Flow): string | undefined {
  if (!family) return undefined;
  const codes = [
    ...family.defaults.flatMap(({ set }) => [...set]),
    ...family.statuses.map((status) => [OBS_STATUS, status] as const),
    ...structure.flags.map((id) => [id, FREE] as const),
  ];
  return firstOf(codes, ([id, text]) => {
    const attribute = structure.attribute(id);
    return attribute && text !== '' ? messageOf(attributeFault(attribute, text)) : undefined;
  });
}

/** How the keys of two structures differ, if they do. */
export function dimensionChange(before: Structure, after: Structure): string | undefined {
  const [old, now] = [before, after].map(({ dimensions }) => dimensions.map(({ id }) => id).join('.'));
  if (old !== now) return `The dimensions would change from ${old} to ${now}.`;
  const sameRoles = before.areaIndex === after.areaIndex && before.frequencyIndex === after.frequencyIndex;
  return sameRoles ? undefined : 'Another dimension would be the reference area or the frequency.';
}

function attributeChange(before: Structure, after: Structure, id: string): string | undefined {
  const [old, now] = [before.attribute(id), after.attribute(id)];
  if (!now) return `The attribute ${id} would go.`;
  if (old?.level?.join() !== now.level?.join()) return `The attribute ${id} would move to another level.`;
  return before.isAccessAttribute(id) && !after.isAccessAttribute(id)
    ? `${id} would no longer be a confidentiality flag.`
    : undefined;
}

function restricts(before: Component, after: Component): boolean {
  if (after.codes) return !before.codes || [...before.codes.keys()].some((code) => !after.codes!.has(code));
  return (
    before.codelist !== after.codelist ||
    before.numeric !== after.numeric ||
    (after.maxLength ?? Infinity) < (before.maxLength ?? Infinity)
  );
}

function attributesIn(block: Block): (readonly [string, string])[] {
  const sets = new Set([attributesOf(block), ...block.observations.map(({ attributes }) => attributes)]);
  return [...sets].flatMap((attributes) => [...attributes]);
}

function firstOf<T>(candidates: Iterable<T>, faultOf: (candidate: T) => string | undefined): string | undefined {
  for (const candidate of candidates) {
    const fault = faultOf(candidate);
    if (fault) return fault;
  }
  return undefined;
}

/** What is stored has no slip in it, so the nearest code is no help. */
function messageOf(fault: Violation | undefined): string | undefined {
  return fault && textOf(fault.message).replace(/ Did you mean .*$/, '');
}
