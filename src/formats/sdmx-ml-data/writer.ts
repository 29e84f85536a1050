import { Attributes } from '../../model/data/attributes.js';
import { hasAttributes, type DataMessage } from '../../model/queries/message.js';
import { TIME_PERIOD } from '../../model/structures/structure.js';
import { requireOneFlow, type DataWriter } from '../format.js';
import { writeSeriesInChunks } from '../chunks.js';
import { urnOf } from '../urn.js';
import { headerFields, NAMESPACES } from '../xml/sdmx.js';
import { attributeList, element, XML_DECLARATION } from '../xml/write.js';
import { groupsOf } from './groups.js';
import { Layout } from './series-writer.js';
import { subjectOf, xmlName, type Payload, type Syntax } from './syntax.js';

/** The writer of an SDMX-ML data message. */
export function messageWriter(syntax: Syntax): DataWriter {
  return async function* (message) {
    if (syntax.root === 'GenericTimeSeriesData') requireOneFlow(message);
    const payloads = payloadsOf(message);
    yield opening(syntax, message, payloads);
    for await (const dataSet of message.dataSets) {
      const layout = new Layout(syntax, message, dataSet);
      const payload = payloads.find(({ flow }) => flow === dataSet.flow)!;
      const groups = hasAttributes(message) ? await groupsOf(dataSet) : [];
      const own = groups.find(({ key }) => key.codes.every((code) => code === ''));
      yield syntax.openDataSet(payload, dataSet, layout.pairs(own?.attributes ?? Attributes.none));
      for (const { id, key, attributes } of groups.filter((group) => group !== own))
        yield syntax.group(payload, id, layout.codes(key), layout.pairs(attributes));
      yield* writeSeriesInChunks(dataSet, (series) => layout.write(series));
      yield `${layout.end()}</message:DataSet>\n`;
    }
    yield `</message:${syntax.root}>\n`;
  };
}

/** rsdmx looks a data set's structureRef up as the id of its DSD. */
function payloadsOf({ flows, observationDimension = TIME_PERIOD }: DataMessage): Payload[] {
  const ids = flows.map(({ structure }) => xmlName(structure.definition.id));
  return flows.map((flow, at) => ({
    flow,
    id: ids.indexOf(ids[at]!) === at ? ids[at]! : `${ids[at]}-${at}`,
    prefix: `ns${at + 1}`,
    observationDimension,
  }));
}

function opening(syntax: Syntax, { prepared, test }: DataMessage, payloads: readonly Payload[]): string {
  const { message, common } = NAMESPACES[syntax.edition];
  const namespaces = { 'xmlns:message': message, 'xmlns:common': common, ...syntax.namespaces(payloads) };
  const structures = payloads.map((payload) => {
    const subject = subjectOf(payload.flow);
    const { agency, id, version, type } = subject;
    const reference = syntax.edition === '3.0' ? urnOf(subject) : element('Ref', { agencyID: agency, id, version });
    return element(
      'message:Structure',
      {
        structureID: payload.id,
        dimensionAtObservation: payload.observationDimension,
        ...syntax.payloadAttributes(payload),
      },
      element(type === 'dataflow' ? 'common:StructureUsage' : 'common:Structure', {}, reference),
    );
  });
  const header = element('message:Header', {}, headerFields('message', prepared, test), structures);
  return `${XML_DECLARATION}<message:${syntax.root}${attributeList(Object.entries(namespaces))}>\n${header}\n`;
}
