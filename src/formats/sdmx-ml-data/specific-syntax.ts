import { formatReference } from '../../model/identity.js';
import { TIME_PERIOD } from '../../model/structure.js';
import { NAMESPACES } from '../xml/sdmx.js';
import { attributeList } from '../xml/write.js';
import { validity, type Payload, type Syntax } from './syntax.js';

export const STRUCTURE_SPECIFIC: Syntax = {
  root: 'StructureSpecificData',
  namespaces: (payloads) => ({
    'xmlns:ss': NAMESPACES.structureSpecific,
    'xmlns:xsi': NAMESPACES.instance,
    ...Object.fromEntries(payloads.map((payload) => [`xmlns:${payload.prefix}`, namespaceOf(payload)])),
  }),
  payloadAttributes: (payload) => ({ namespace: namespaceOf(payload) }),
  openDataSet: ({ id, prefix, flow }, dataSet, attributes) => {
    const own = {
      ...validity(dataSet, 'ss:'),
      'ss:structureRef': id,
      'ss:dataScope': flow.ownsStructure ? 'DataStructure' : 'Dataflow',
      'xsi:type': `${prefix}:DataSetType`,
    };
    return `<message:DataSet${attributeList([...Object.entries(own), ...attributes])}>\n`;
  },
  group: ({ prefix }, id, key, attributes) =>
    `<Group xsi:type="${prefix}:${id}"${attributeList([...key, ...attributes])}/>\n`,
  openSeries: (key, attributes) => `<Series${attributeList([...key, ...attributes])}>\n`,
  closeSeries: '</Series>\n',
  observationEnd: (attributes) => `${attributeList(attributes)}/>\n`,
  observation: (period, value, end) =>
    value === undefined
      ? `<Obs TIME_PERIOD="${period}"${end}`
      : `<Obs TIME_PERIOD="${period}" OBS_VALUE="${value}"${end}`,
};

function namespaceOf({ flow }: Payload): string {
  const owner = flow.ownsStructure
    ? `DataStructure=${formatReference(flow.structure.definition)}`
    : `Dataflow=${flow.label}`;
  return `urn:sdmx:org.sdmx.infomodel.datastructure.${owner}:ObsLevelDim:${TIME_PERIOD}`;
}
