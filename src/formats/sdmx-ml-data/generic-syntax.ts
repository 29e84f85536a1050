import { NAMESPACES } from '../xml/sdmx.js';
import { attributeList, element, escape, wrapper } from '../xml/write.js';
import { validity, type Pairs, type Syntax } from './syntax.js';

/** Some clients read by prefix, so the prefixes are the ECB's. */
export const GENERIC: Syntax = {
  root: 'GenericData',
  edition: '2.1',
  mark: () => '-',
  namespaces: () => ({ 'xmlns:generic': NAMESPACES['2.1'].generic }),
  payloadAttributes: () => ({}),
  openDataSet: ({ id }, dataSet, attributes) =>
    `<message:DataSet${attributeList(Object.entries({ ...validity(dataSet), structureRef: id }))}>${values('Attributes', attributes)}\n`,
  group: (_payload, id, key, attributes) =>
    `${element('generic:Group', { type: id }, values('GroupKey', key), values('Attributes', attributes))}\n`,
  openSeries: (key, attributes) => `<generic:Series>${values('SeriesKey', key)}${values('Attributes', attributes)}\n`,
  closeSeries: '</generic:Series>\n',
  observationEnd: (attributes) => `${values('Attributes', attributes)}</generic:Obs>\n`,
  observation: (period, value, end) =>
    value === undefined
      ? `<generic:Obs><generic:ObsDimension value="${period}"/>${end}`
      : `<generic:Obs><generic:ObsDimension value="${period}"/><generic:ObsValue value="${value}"/>${end}`,
  keyedObservation: (key, isFlat, value, end) => {
    const head = isFlat ? values('ObsKey', key) : `<generic:ObsDimension value="${key[0]![1]}"/>`;
    return `<generic:Obs>${head}${value === undefined ? '' : `<generic:ObsValue value="${value}"/>`}${end}`;
  },
};

function values(name: string, pairs: Pairs): string {
  return wrapper(
    `generic:${name}`,
    pairs.map(([id, value]) => `<generic:Value id="${id}" value="${escape(value)}"/>`),
  );
}
