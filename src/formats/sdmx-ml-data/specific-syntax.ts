import type { Flow } from '../../model/families/flow.js';
import { OBS_VALUE } from '../../model/structures/structure.js';
import { urnOf } from '../urn.js';
import { INSTANCE_NAMESPACE, NAMESPACES, type MlVersion } from '../xml/sdmx.js';
import { attributeList } from '../xml/write.js';
import { subjectOf, validity, xmlName, type Payload, type Syntax } from './syntax.js';

export function specificSyntax(edition: MlVersion): Syntax {
  const namespace = ({ flow, observationDimension }: Payload): string => namespaceOf(flow, observationDimension);
  return {
    root: 'StructureSpecificData',
    edition,
    // Any value will do, and the schema takes only those of the codelist.
    mark: ({ codes }) => codes?.keys().next().value ?? '-',
    namespaces: (payloads) => ({
      'xmlns:ss': NAMESPACES[edition].structureSpecific,
      'xmlns:xsi': INSTANCE_NAMESPACE,
      ...Object.fromEntries(payloads.map((payload) => [`xmlns:${payload.prefix}`, namespace(payload)])),
    }),
    payloadAttributes: (payload) => ({ namespace: namespace(payload) }),
    openDataSet: ({ id, prefix, flow }, dataSet, attributes) => {
      const own = {
        ...validity(dataSet, 'ss:'),
        'ss:structureRef': id,
        'ss:dataScope': edition === '3.0' ? undefined : flow.ownsStructure ? 'DataStructure' : 'Dataflow',
        'xsi:type': `${prefix}:DataSetType`,
      };
      return `<message:DataSet${attributeList([...Object.entries(own), ...attributes])}>\n`;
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

/** The namespace of a flow's messages and of its schema: its DSD's, unless that would lead a reader to another flow. */
export function namespaceOf(flow: Flow, observationDimension: string): string {
  return `${urnOf(subjectOf(flow))}:ObsLevelDim:${observationDimension}`;
}
