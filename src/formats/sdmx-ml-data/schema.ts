import type { Flow } from '../../model/families/flow.js';
import {
  ALL_DIMENSIONS,
  OBS_VALUE,
  TIME_PERIOD,
  type Attribute,
  type Component,
} from '../../model/structures/structure.js';
import { NAMESPACES, type MlVersion } from '../xml/sdmx.js';
import { element, XML_DECLARATION } from '../xml/write.js';
import { namespaceOf } from './specific-syntax.js';
import { xmlName } from './syntax.js';

/** What a schema is made for. */
export interface SchemaRequest {
  readonly flow: Flow;
  /** By dimension, the codes that constraints leave. */
  readonly allowed: ReadonlyMap<string, readonly string[]>;
  readonly observationDimension: string;
  /** Whether it is for messages that delete, and so may leave dimensions open. */
  readonly deletion: boolean;
}

const SPECIFIC_SCHEMA = 'SDMXDataStructureSpecific.xsd';
const ANNOTATIONS = '<xs:element ref="common:Annotations" minOccurs="0"/>';

/** The XSD of a flow's structure-specific messages. It imports the standard's schemas from its own folder. */
export function writeSchema(request: SchemaRequest, edition: MlVersion): string {
  const { flow, allowed, observationDimension } = request;
  const { message, common, structureSpecific } = NAMESPACES[edition];
  const target = namespaceOf(flow, observationDimension);
  const imports = [
    [common, 'SDMXCommon.xsd'],
    [structureSpecific, SPECIFIC_SCHEMA],
    [message, 'SDMXMessage.xsd'],
  ];
  const content = [
    ...imports.map(([namespace, schemaLocation]) => element('xs:import', { namespace, schemaLocation })),
    ...[...flow.structure.dimensions, ...flow.structure.attributes].map((component) =>
      simpleType(component, allowed.get(component.id)),
    ),
    ...complexTypes(request, edition),
  ];
  const attributes = {
    'xmlns:xs': 'http://www.w3.org/2001/XMLSchema',
    'xmlns:common': common,
    'xmlns:ss': structureSpecific,
    'xmlns:own': target,
    targetNamespace: target,
    elementFormDefault: 'qualified',
  };
  return `${XML_DECLARATION}${element('xs:schema', attributes, `\n${content.join('\n')}\n`)}\n`;
}

/** It checks what the gateway itself does: the code, or the length. */
function simpleType({ id, codes, codelist, maxLength }: Component, allowed?: readonly string[]): string {
  const values = allowed ?? (codes && [...codes.keys()]);
  const facets = values
    ? values.map((value) => element('xs:enumeration', { value }))
    : maxLength === undefined
      ? []
      : [element('xs:maxLength', { value: String(maxLength) })];
  // A restriction without any enumeration would take every code.
  if (values?.length === 0) facets.push(element('xs:pattern', { value: '\\s' }));
  return element(
    'xs:simpleType',
    { name: `${id}.Type` },
    element('xs:restriction', { base: codelist ? 'common:IDType' : 'xs:string' }, facets),
  );
}

function complexTypes(
  { flow: { structure }, observationDimension, deletion }: SchemaRequest,
  edition: MlVersion,
): string[] {
  const [isSeries, isFlat] = [observationDimension === TIME_PERIOD, observationDimension === ALL_DIMENSIONS];
  // Types that derive from these are valid in the time-series form of a message too.
  const bases =
    isSeries && edition === '2.1'
      ? ['TimeSeriesDataSetType', 'TimeSeriesType', 'TimeSeriesObsType']
      : ['DataSetType', 'SeriesType', 'ObsType'];
  const declare = (components: readonly Component[], use = 'optional'): string[] =>
    components.map(({ id }) => element('xs:attribute', { name: id, type: `own:${id}.Type`, use }));
  const key = (ids: (id: string) => boolean): string[] =>
    declare(
      structure.dimensions.filter(({ id }) => ids(id)),
      deletion ? 'optional' : 'required',
    );
  const attributesOn = (place: string): string[] =>
    declare(structure.attributes.filter((attribute) => placeOf(attribute) === place));
  const placeOf = ({ level, group }: Attribute): string => {
    if (level?.length === 0) return 'DataSet';
    if (group !== undefined) return `Group ${group}`;
    return !level || isFlat || level.includes(structure.positionOf(observationDimension) ?? -1) ? 'Obs' : 'Series';
  };
  const child = (name: string, type: string, minOccurs = '0'): string =>
    element('xs:element', { name, type: `own:${type}`, form: 'unqualified', minOccurs, maxOccurs: 'unbounded' });
  const { groups } = structure.definition;
  const data = isFlat ? child('Obs', 'ObsType', '1') : child('Series', 'SeriesType', '1');
  const body =
    edition === '2.1'
      ? child('Group', 'GroupType') + element('xs:choice', { minOccurs: '0' }, data)
      : element('xs:choice', { minOccurs: '0', maxOccurs: 'unbounded' }, child('Group', 'GroupType', '1'), data);
  const provider = element('xs:element', {
    name: 'DataProvider',
    type: 'common:DataProviderReferenceType',
    form: 'unqualified',
    minOccurs: '0',
  });
  const isOnObservation = (id: string): boolean => isFlat || id === observationDimension;
  const wildcard = '<xs:anyAttribute namespace="##local"/>';
  return [
    restriction('DataSetType', `ss:${bases[0]}`, provider + body, attributesOn('DataSet')),
    restriction('GroupType', 'ss:GroupType', '', [wildcard], true),
    ...groups.map(({ id, dimensions }) =>
      restriction(xmlName(id), 'own:GroupType', '', [
        ...key((dimension) => dimensions.includes(dimension)),
        // A group may also carry the attributes that attach to its dimensions without naming it.
        ...declare(
          structure.attributes.filter(
            ({ level }) => level?.length && level.every((at) => dimensions.includes(structure.dimensions[at]!.id)),
          ),
        ),
      ]),
    ),
    ...(isFlat
      ? []
      : [
          restriction('SeriesType', `ss:${bases[1]}`, child('Obs', 'ObsType'), [
            ...key((id) => !isOnObservation(id)),
            ...attributesOn('Series'),
          ]),
        ]),
    restriction('ObsType', `ss:${bases[2]}`, '', [
      ...key(isOnObservation),
      element('xs:attribute', { name: OBS_VALUE, type: 'xs:double' }),
      ...attributesOn('Obs'),
    ]),
  ];
}

function restriction(
  name: string,
  base: string,
  children: string,
  attributes: readonly string[],
  isAbstract = false,
): string {
  const content = element(
    'xs:restriction',
    { base },
    element('xs:sequence', {}, ANNOTATIONS, children),
    attributes.map((one) => `\n  ${one}`),
  );
  return element(
    'xs:complexType',
    { name, abstract: isAbstract ? 'true' : undefined },
    element('xs:complexContent', {}, content),
  );
}
