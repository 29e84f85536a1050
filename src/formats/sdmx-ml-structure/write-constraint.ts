import type { Constraint } from '../../model/structures/artefact.js';
import type { TimeBound, RegionValues } from '../../model/structures/constraint.js';
import { CLASSES } from '../urn.js';
import { element, escape, textElement, wrapper } from '../xml/write.js';
import type { ArtefactSerializer } from './write-parts.js';

/** The content of a constraint, after its name. */
export function constraintContent(
  { attachedTo, provider, regions, keySets }: Constraint,
  serializer: ArtefactSerializer,
): string {
  const prefix = serializer.is3 ? 'str' : 'com';
  const attachment = provider
    ? [serializer.itemReference('str:DataProvider', 'dataproviderscheme', provider)]
    : attachedTo.map((link) => serializer.reference(`str:${CLASSES[link.type].name}`, link));
  const key = (codes: Readonly<Record<string, string>>): string =>
    `${element(
      'str:Key',
      {},
      Object.entries(codes).map(([id, code]) =>
        element(`${prefix}:KeyValue`, { id }, textElement(`${prefix}:Value`, code)),
      ),
    )}\n`;
  return [
    wrapper('str:ConstraintAttachment', attachment),
    ...keySets.map(({ included, keys }) => element('str:DataKeySet', { isIncluded: String(included) }, keys.map(key))),
    ...regions.map(({ included, members }) =>
      element(
        'str:CubeRegion',
        { include: String(included) },
        members.map((one) => `${member(one, prefix)}\n`),
      ),
    ),
  ].join('');
}

function member({ id, isAttribute, included, values, from, to }: RegionValues, prefix: 'str' | 'com'): string {
  const edge = (name: string, given: TimeBound | undefined): string =>
    given ? element(`${prefix}:${name}`, { isInclusive: String(given.inclusive) }, escape(given.period)) : '';
  const range = edge(to ? 'StartPeriod' : 'AfterPeriod', from) + edge(from ? 'EndPeriod' : 'BeforePeriod', to);
  const listed = values.map(({ text, cascade }) =>
    element(`${prefix}:Value`, { cascadeValues: cascade && (prefix === 'com' ? 'true' : cascade) }, escape(text)),
  );
  const name = !isAttribute ? 'KeyValue' : prefix === 'com' ? 'Attribute' : 'Component';
  return element(
    `${prefix}:${name}`,
    { id, include: included ? undefined : 'false' },
    range ? element(`${prefix}:TimeRange`, {}, range) : listed,
  );
}
