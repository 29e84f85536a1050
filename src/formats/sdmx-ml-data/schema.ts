/*
 * Writes the XML schema (XSD) of one dataflow's structure-specific messages. The schema has a simple type for each
 * component, and restricts the standard's types for a data set, group, series and observation to the components that
 * belong there. For example, FREQ gets these two declarations, the second inside SeriesType:
 *
 *   <xs:simpleType name="FREQ.Type">… <xs:enumeration value="M"/> …</xs:simpleType>
 *   <xs:attribute name="FREQ" type="own:FREQ.Type" use="required"/>
 */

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

/** The dataflow and the kind of message that a schema is wanted for. */
export interface SchemaRequest {
  readonly flow: Flow;
  /** For each dimension that constraints restrict, the codes that they allow. */
  readonly allowed: ReadonlyMap<string, readonly string[]>;
  readonly observationDimension: string;
  /** Whether the schema is for messages that delete. Those may leave dimensions out. */
  readonly deletion: boolean;
}

const SPECIFIC_SCHEMA = 'SDMXDataStructureSpecific.xsd';
const ANNOTATIONS = '<xs:element ref="common:Annotations" minOccurs="0"/>';

/** Writes the XSD of a dataflow's structure-specific messages. It expects the standard's schemas in its own folder. */
export function writeSchema(request: SchemaRequest, mlVersion: MlVersion): string {
  const { flow, allowed, observationDimension } = request;
  const { message, common, structureSpecific } = NAMESPACES[mlVersion];
  const target = namespaceOf(flow, observationDimension);
  const imports = [
    [common, 'SDMXCommon.xsd'],
    [structureSpecific, SPECIFIC_SCHEMA],
    [message, 'SDMXMessage.xsd'],
  ];
  const content = [
    ...imports.map(([namespace, schemaLocation]) => element('xs:import', { namespace, schemaLocation })),
    ...[...flow.structure.dimensions, ...flow.structure.attributes].map((component) =>
      declareSimpleType(component, allowed.get(component.id)),
    ),
    ...declareComplexTypes(request, mlVersion),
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

/** Declares the type of a component. Like the gateway itself, the type checks either the code or the length. */
function declareSimpleType({ id, codes, codelist, maxLength }: Component, allowed?: readonly string[]): string {
  const values = allowed ?? (codes && [...codes.keys()]);
  const lengthFacets = maxLength === undefined ? [] : [element('xs:maxLength', { value: String(maxLength) })];
  const facets = values ? values.map((value) => element('xs:enumeration', { value })) : lengthFacets;
  // A restriction without any enumeration would allow every code. This pattern allows none.
  if (values?.length === 0) facets.push(element('xs:pattern', { value: '\\s' }));
  return element(
    'xs:simpleType',
    { name: `${id}.Type` },
    element('xs:restriction', { base: codelist ? 'common:IDType' : 'xs:string' }, facets),
  );
}

/** Declares the types of the data set, the groups, the series and the observation. */
function declareComplexTypes(
  { flow: { structure }, observationDimension, deletion }: SchemaRequest,
  mlVersion: MlVersion,
): string[] {
  const isTimeSeries = observationDimension === TIME_PERIOD;
  const isFlat = observationDimension === ALL_DIMENSIONS;
  // Types that derive from the time-series types are valid in both the general and the time-series message.
  const bases =
    isTimeSeries && mlVersion === '2.1'
      ? ['TimeSeriesDataSetType', 'TimeSeriesType', 'TimeSeriesObsType']
      : ['DataSetType', 'SeriesType', 'ObsType'];
  const declare = (components: readonly Component[], use = 'optional'): string[] =>
    components.map(({ id }) => element('xs:attribute', { name: id, type: `own:${id}.Type`, use }));
  const declareKey = (isIncluded: (id: string) => boolean): string[] =>
    declare(
      structure.dimensions.filter(({ id }) => isIncluded(id)),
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
    mlVersion === '2.1'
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
    declareRestriction('DataSetType', `ss:${bases[0]}`, provider + body, attributesOn('DataSet')),
    declareRestriction('GroupType', 'ss:GroupType', '', [wildcard], true),
    ...groups.map(({ id, dimensions }) =>
      declareRestriction(xmlName(id), 'own:GroupType', '', [
        ...declareKey((dimension) => dimensions.includes(dimension)),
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
          declareRestriction('SeriesType', `ss:${bases[1]}`, child('Obs', 'ObsType'), [
            ...declareKey((id) => !isOnObservation(id)),
            ...attributesOn('Series'),
          ]),
        ]),
    declareRestriction('ObsType', `ss:${bases[2]}`, '', [
      ...declareKey(isOnObservation),
      element('xs:attribute', { name: OBS_VALUE, type: 'xs:double' }),
      ...attributesOn('Obs'),
    ]),
  ];
}

/** Declares a complex type that restricts `base` to these children and XML attributes. */
function declareRestriction(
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
    attributes.map((attribute) => `\n  ${attribute}`),
  );
  return element(
    'xs:complexType',
    { name, abstract: isAbstract ? 'true' : undefined },
    element('xs:complexContent', {}, content),
  );
}
