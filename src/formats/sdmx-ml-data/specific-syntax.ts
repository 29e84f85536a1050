import type { Flow } from '../../model/families/flow.js';
import { OBS_VALUE } from '../../model/structures/structure.js';
import { urnOf } from '../urn.js';
import { INSTANCE_NAMESPACE, NAMESPACES, type MlVersion } from '../xml/sdmx.js';
import { attributeList } from '../xml/write.js';
import { structureLinkOf, validityAttributes, xmlName, type DataSyntax, type FlowDeclaration } from './syntax.js';

/** Returns the syntax that writes the structure-specific format of SDMX-ML 2.1 or 3.0. */
export function specificSyntax(mlVersion: MlVersion): DataSyntax {
  const namespace = ({ flow, observationDimension }: FlowDeclaration): string =>
    namespaceOf(flow, observationDimension);
  return {
    root: 'StructureSpecificData',
    mlVersion,
    // A Delete ignores the value, but the schema allows only codes of the codelist. So the first code is written.
    deletionPlaceholder: ({ codes }) => codes?.keys().next().value ?? '-',
    namespaces: (declarations) => ({
      'xmlns:ss': NAMESPACES[mlVersion].structureSpecific,
      'xmlns:xsi': INSTANCE_NAMESPACE,
      ...Object.fromEntries(declarations.map((declaration) => [`xmlns:${declaration.prefix}`, namespace(declaration)])),
    }),
    declarationAttributes: (declaration) => ({ namespace: namespace(declaration) }),
    openDataSet: ({ id, prefix, flow }, dataSet, attributes) => {
      const scope = flow.ownsStructure ? 'DataStructure' : 'Dataflow';
      const standardAttributes = {
        ...validityAttributes(dataSet, 'ss:'),
        'ss:structureRef': id,
        'ss:dataScope': mlVersion === '3.0' ? undefined : scope,
        'xsi:type': `${prefix}:DataSetType`,
      };
      return `<message:DataSet${attributeList([...Object.entries(standardAttributes), ...attributes])}>\n`;
    },
    group: ({ prefix }, id, key, attributes) =>
      `<Group xsi:type="${prefix}:${xmlName(id)}"${attributeList([...key, ...attributes])}/>\n`,
    openSeries: (key, attributes) => `<Series${attributeList([...key, ...attributes])}>\n`,
    closeSeries: '</Series>\n',
    observationEnd: (attributes) => `${attributeList(attributes)}/>\n`,
    observation: (period, value, end) =>
      value === undefined
        ? `<Obs TIME_PERIOD="${period}"${end}`
        : `<Obs TIME_PERIOD="${period}" OBS_VALUE="${value}"${end}`,
    keyedObservation: (key, _isFlat, value, end) => `<Obs${attributeList([...key, [OBS_VALUE, value]])}${end}`,
  };
}

/**
 * Returns the XML namespace of a dataflow's messages and of its schema. It is built from the URN of the DSD, or from
 * that of the dataflow if the DSD alone would mean another dataflow.
 */
export function namespaceOf(flow: Flow, observationDimension: string): string {
  return `${urnOf(structureLinkOf(flow))}:ObsLevelDim:${observationDimension}`;
}
