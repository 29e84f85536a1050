import { ParseError } from '../../model/errors.js';
import { parsePeriodBound } from '../../model/queries/query.js';
import type { ArtefactLink, Constraint } from '../../model/structures/artefact.js';
import type { CubeRegion, KeySet, RegionValues, TimeBound } from '../../model/structures/constraint.js';
import { COMPONENT_ID_PATTERN } from '../../model/structures/identity.js';
import { typeOfClass } from '../urn.js';
import { isTrue, readIdentity, readItemReference, readNameable, readReference, requireMatch } from './read-parts.js';
import type { XmlElement } from './xml-element.js';

/** Reads a ContentConstraint of SDMX-ML 2.1, or a DataConstraint of 3.0. */
export function readConstraint(element: XmlElement): Constraint {
  const attachment = element.child('ConstraintAttachment');
  const provider = attachment?.child('DataProvider');
  const attachedTo = (attachment?.children('DataStructure', 'Dataflow', 'ProvisionAgreement') ?? []).map(
    (target): ArtefactLink => ({ ...readReference(target, 'its attachment'), type: typeOfClass(target.name)! }),
  );
  const role = requireMatch(
    element.attribute('type') ?? element.attribute('role') ?? 'Actual',
    'Its role',
    /^(Allowed|Actual)$/,
  );
  if (role === 'Allowed') checkEnforceable(element);
  return {
    type: 'contentconstraint',
    ...readNameable(element),
    ...readIdentity(element),
    role: role as Constraint['role'],
    attachedTo,
    provider: provider && readItemReference(provider, 'its DataProvider'),
    regions: element.children('CubeRegion').map(readRegion),
    keySets: element.children('DataKeySet').map(readKeySet),
  };
}

/**
 * Throws if the constraint has a part that the gateway cannot enforce. Ignoring that part would make the constraint
 * forbid other data than its author means.
 */
function checkEnforceable(element: XmlElement): void {
  if (element.attribute('validFrom') ?? element.attribute('validTo'))
    throw new ParseError(
      `Its ${element.name} has validFrom or validTo, which cannot be enforced. Bound TIME_PERIOD in a cube region instead.`,
    );
  if (element.name === 'Key' && element.child('Component'))
    throw new ParseError('One of its keys has a Component, which cannot be enforced. Name dimensions only.');
  element.children().forEach(checkEnforceable);
}

function readRegion(element: XmlElement): CubeRegion {
  return {
    included: isTrue(element.attribute('include'), true),
    members: element.children('KeyValue', 'Attribute', 'Component').map(readRegionValues),
  };
}

/** Reads the values or the time range that a cube region gives for one component. */
function readRegionValues(element: XmlElement): RegionValues {
  const readBound = (...names: string[]): TimeBound | undefined => {
    const [bound] = element.child('TimeRange')?.children(...names) ?? [];
    // The result is not needed: the call throws if the text is no period.
    if (bound) parsePeriodBound(bound.name, bound.text);
    return bound && { period: bound.text, inclusive: isTrue(bound.attribute('isInclusive'), true) };
  };
  const values = element.children('Value').map((value) => {
    const cascade = value.attribute('cascadeValues');
    if (cascade === 'excluderoot') return { text: value.text, cascade } as const;
    return { text: value.text, cascade: isTrue(cascade) ? 'true' : undefined } as const;
  });
  if (element.name === 'KeyValue' && element.children().length === 0)
    throw new ParseError(`It names ${readComponentId(element)} without any value.`);
  return {
    id: readComponentId(element),
    isAttribute: element.name !== 'KeyValue',
    included: isTrue(element.attribute('include'), true),
    values,
    from: readBound('StartPeriod', 'AfterPeriod'),
    to: readBound('EndPeriod', 'BeforePeriod'),
  };
}

function readKeySet(element: XmlElement): KeySet {
  const readKeyValue = (part: XmlElement): [string, string] => {
    const [value, another] = part.children('Value');
    if (!value || another) throw new ParseError(`A key needs one value for ${readComponentId(part)}.`);
    return [readComponentId(part), value.text];
  };
  return {
    included: isTrue(requireMatch(element.attribute('isIncluded'), 'isIncluded of a DataKeySet', /^(true|false|1|0)$/)),
    keys: element.children('Key').map((key) => Object.fromEntries(key.children('KeyValue').map(readKeyValue))),
  };
}

function readComponentId(element: XmlElement): string {
  return requireMatch(element.attribute('id'), `The id of a ${element.name}`, COMPONENT_ID_PATTERN);
}
