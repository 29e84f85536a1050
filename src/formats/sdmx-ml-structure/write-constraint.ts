import type { Constraint } from '../../model/structures/artefact.js';
import type { RegionValues, TimeBound } from '../../model/structures/constraint.js';
import { CLASSES } from '../urn.js';
import { element, escape, optionalElement, textElement } from '../xml/write.js';
import type { XmlArtefactSerializer } from './write-parts.js';

/** Formats the elements that follow a constraint's name: its attachment, its key sets and its cube regions. */
export function formatConstraint(
  { attachedTo, provider, regions, keySets }: Constraint,
  serializer: XmlArtefactSerializer,
): string {
  // SDMX-ML 3.0 has moved the elements for keys and values from the common namespace to that of structures.
  const prefix = serializer.isSdmx3 ? 'str' : 'com';
  const attachment = provider
    ? [serializer.itemReference('str:DataProvider', 'dataproviderscheme', provider)]
    : attachedTo.map((link) => serializer.reference(`str:${CLASSES[link.type].name}`, link));
  const formatKey = (codes: Readonly<Record<string, string>>): string =>
    `${element(
      'str:Key',
      {},
      Object.entries(codes).map(([id, code]) =>
        element(`${prefix}:KeyValue`, { id }, textElement(`${prefix}:Value`, code)),
      ),
    )}\n`;
  return [
    optionalElement('str:ConstraintAttachment', attachment),
    ...keySets.map(({ included, keys }) =>
      element('str:DataKeySet', { isIncluded: String(included) }, keys.map(formatKey)),
    ),
    ...regions.map(({ included, members }) =>
      element(
        'str:CubeRegion',
        { include: String(included) },
        members.map((member) => `${formatRegionValues(member, prefix)}\n`),
      ),
    ),
  ].join('');
}

/** Formats the values or the time range that a cube region gives for one component. */
function formatRegionValues(
  { id, isAttribute, included, values, from, to }: RegionValues,
  prefix: 'str' | 'com',
): string {
  const formatBound = (name: string, bound: TimeBound | undefined): string =>
    bound ? element(`${prefix}:${name}`, { isInclusive: String(bound.inclusive) }, escape(bound.period)) : '';
  const range =
    formatBound(to ? 'StartPeriod' : 'AfterPeriod', from) + formatBound(from ? 'EndPeriod' : 'BeforePeriod', to);
  const listed = values.map(({ text, cascade }) =>
    element(`${prefix}:Value`, { cascadeValues: cascade && (prefix === 'com' ? 'true' : cascade) }, escape(text)),
  );
  const attributeName = prefix === 'com' ? 'Attribute' : 'Component';
  const name = isAttribute ? attributeName : 'KeyValue';
  return element(
    `${prefix}:${name}`,
    { id, include: included ? undefined : 'false' },
    range ? element(`${prefix}:TimeRange`, {}, range) : listed,
  );
}
