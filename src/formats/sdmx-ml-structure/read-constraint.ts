import type { ArtefactLink, Constraint } from '../../model/structures/artefact.js';
import type { TimeBound, KeySet, RegionValues, Region } from '../../model/structures/constraint.js';
import { ParseError } from '../../model/errors.js';
import { COMPONENT_ID } from '../../model/structures/identity.js';
import { parseBound } from '../../model/queries/query.js';
import { typeOfClass } from '../urn.js';
import type { Node } from './xml-element.js';
import { identifier, isTrue, readIdentity, readItemReference, readNameable, readReference } from './read-parts.js';

export function readConstraint(node: Node): Constraint {
  const attachment = node.child('ConstraintAttachment');
  const provider = attachment?.child('DataProvider');
  const attachedTo = (attachment?.children('DataStructure', 'Dataflow', 'ProvisionAgreement') ?? []).map(
    (target): ArtefactLink => ({ ...readReference(target, 'its attachment'), type: typeOfClass(target.name)! }),
  );
  const role = identifier(
    node.attribute('type') ?? node.attribute('role') ?? 'Actual',
    'Its role',
    /^(Allowed|Actual)$/,
  );
  if (role === 'Allowed') checkEnforceable(node);
  return {
    type: 'contentconstraint',
    ...readNameable(node),
    ...readIdentity(node),
    role: role as Constraint['role'],
    attachedTo,
    provider: provider && readItemReference(provider, 'its DataProvider'),
    regions: node.children('CubeRegion').map(readRegion),
    keySets: node.children('DataKeySet').map(readKeySet),
  };
}

/** Without these parts a constraint would bar other data than it means to. */
function checkEnforceable(node: Node): void {
  if (node.attribute('validFrom') ?? node.attribute('validTo'))
    throw new ParseError(
      `Its ${node.name} has validFrom or validTo, which cannot be enforced. Bound TIME_PERIOD in a cube region instead.`,
    );
  if (node.name === 'Key' && node.child('Component'))
    throw new ParseError('One of its keys has a Component, which cannot be enforced. Name dimensions only.');
  node.children().forEach(checkEnforceable);
}

function readRegion(node: Node): Region {
  return {
    included: isTrue(node.attribute('include'), true),
    members: node.children('KeyValue', 'Attribute', 'Component').map(readMember),
  };
}

function readMember(node: Node): RegionValues {
  const edge = (...names: string[]): TimeBound | undefined => {
    const [given] = node.child('TimeRange')?.children(...names) ?? [];
    if (given) parseBound(given.name, given.text);
    return given && { period: given.text, inclusive: isTrue(given.attribute('isInclusive'), true) };
  };
  const values = node.children('Value').map((value) => {
    const cascade = value.attribute('cascadeValues');
    return {
      text: value.text,
      cascade: cascade === 'excluderoot' ? cascade : isTrue(cascade) ? 'true' : undefined,
    } as const;
  });
  if (node.name === 'KeyValue' && node.children().length === 0)
    throw new ParseError(`It names ${componentIn(node)} without any value.`);
  return {
    id: componentIn(node),
    isAttribute: node.name !== 'KeyValue',
    included: isTrue(node.attribute('include'), true),
    values,
    from: edge('StartPeriod', 'AfterPeriod'),
    to: edge('EndPeriod', 'BeforePeriod'),
  };
}

function readKeySet(node: Node): KeySet {
  const pairOf = (part: Node): [string, string] => {
    const [value, another] = part.children('Value');
    if (!value || another) throw new ParseError(`A key needs one value for ${componentIn(part)}.`);
    return [componentIn(part), value.text];
  };
  return {
    included: isTrue(identifier(node.attribute('isIncluded'), 'isIncluded of a DataKeySet', /^(true|false|1|0)$/)),
    keys: node.children('Key').map((key) => Object.fromEntries(key.children('KeyValue').map(pairOf))),
  };
}

function componentIn(node: Node): string {
  return identifier(node.attribute('id'), `The id of a ${node.name}`, COMPONENT_ID);
}
