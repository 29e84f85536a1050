import { NAMESPACES } from '../xml/sdmx.js';
import { attributeList, element, escape, optionalElement } from '../xml/write.js';
import { validityAttributes, type ComponentPairs, type DataSyntax } from './syntax.js';

/**
 * Writes the generic format of SDMX-ML 2.1. It uses the ECB's namespace prefixes, because some clients rely on them.
 */
export const GENERIC_SYNTAX: DataSyntax = {
  root: 'GenericData',
  mlVersion: '2.1',
  deletionPlaceholder: () => '-',
  namespaces: () => ({ 'xmlns:generic': NAMESPACES['2.1'].generic }),
  declarationAttributes: () => ({}),
  openDataSet: ({ id }, dataSet, attributes) =>
    `<message:DataSet${attributeList(Object.entries({ ...validityAttributes(dataSet), structureRef: id }))}>${formatValues('Attributes', attributes)}\n`,
  group: (_payload, id, key, attributes) =>
    `${element('generic:Group', { type: id }, formatValues('GroupKey', key), formatValues('Attributes', attributes))}\n`,
  openSeries: (key, attributes) =>
    `<generic:Series>${formatValues('SeriesKey', key)}${formatValues('Attributes', attributes)}\n`,
  closeSeries: '</generic:Series>\n',
  observationEnd: (attributes) => `${formatValues('Attributes', attributes)}</generic:Obs>\n`,
  observation: (period, value, end) =>
    value === undefined
      ? `<generic:Obs><generic:ObsDimension value="${period}"/>${end}`
      : `<generic:Obs><generic:ObsDimension value="${period}"/><generic:ObsValue value="${value}"/>${end}`,
  keyedObservation: (key, isFlat, value, end) => {
    const head = isFlat ? formatValues('ObsKey', key) : `<generic:ObsDimension value="${key[0]![1]}"/>`;
    return `<generic:Obs>${head}${value === undefined ? '' : `<generic:ObsValue value="${value}"/>`}${end}`;
  },
};

/** Formats a list of Value elements inside an element called `name`, or nothing if the list is empty. */
function formatValues(name: string, pairs: ComponentPairs): string {
  return optionalElement(
    `generic:${name}`,
    pairs.map(([id, value]) => `<generic:Value id="${id}" value="${escape(value)}"/>`),
  );
}
