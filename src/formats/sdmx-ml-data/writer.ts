import { Attributes, perAttributes } from '../../model/attributes.js';
import { Refusal } from '../../model/errors.js';
import type { Flow } from '../../model/flow.js';
import type { Key } from '../../model/key.js';
import type { DataMessage, DataSet } from '../../model/message.js';
import type { Series } from '../../model/series.js';
import { TIME_PERIOD, type Structure } from '../../model/structure.js';
import { formatValue, NOT_SENT } from '../../model/value.js';
import type { DataWriter } from '../format.js';
import { writeEach } from '../pieces.js';
import { headerFields, NAMESPACES } from '../xml/sdmx.js';
import { attributeList, element, XML_DECLARATION } from '../xml/write.js';
import { comesFirst, groupsOf } from './groups.js';
import type { Pairs, Payload, Syntax } from './syntax.js';

/** The writer of an SDMX-ML data message in the time-series layout. */
export function messageWriter(syntax: Syntax): DataWriter {
  return async function* (message) {
    const payloads = payloadsOf(message.flows);
    yield opening(syntax, message, payloads);
    for await (const dataSet of message.dataSets) {
      const { structure } = dataSet.flow;
      const payload = payloads.find(({ flow }) => flow === dataSet.flow)!;
      const groups = message.detail === 'full' || message.detail === 'nodata' ? await groupsOf(dataSet) : [];
      const own = groups.find(({ key }) => key.codes.every((code) => code === ''));
      yield syntax.openDataSet(payload, dataSet, pairsOf(structure, own?.attributes ?? Attributes.none));
      for (const { id, key, attributes } of groups.filter((group) => group !== own)) {
        yield syntax.group(payload, id, codesOf(structure, key), pairsOf(structure, attributes));
      }
      yield* writeEach(dataSet, (series) => writeSeries(syntax, series, dataSet, message));
      yield '</message:DataSet>\n';
    }
    yield `</message:${syntax.root}>\n`;
  };
}

/** rsdmx looks a data set's structureRef up as the id of its DSD. */
function payloadsOf(flows: readonly Flow[]): Payload[] {
  const ids = flows.map(({ structure }) => structure.definition.id.replace(/^[^A-Za-z]|[@$]/g, '_'));
  return flows.map((flow, at) => ({
    flow,
    id: ids.indexOf(ids[at]!) === at ? ids[at]! : `${ids[at]}-${at}`,
    prefix: `ns${at + 1}`,
  }));
}

function opening(syntax: Syntax, { prepared, test }: DataMessage, payloads: readonly Payload[]): string {
  const namespaces = {
    'xmlns:message': NAMESPACES.message,
    'xmlns:common': NAMESPACES.common,
    ...syntax.namespaces(payloads),
  };
  const structures = payloads.map((payload) => {
    const { structure, identity, ownsStructure } = payload.flow;
    // Where the DSD alone would lead a reader to another flow, the message names the flow.
    const { agency, id, version } = ownsStructure ? structure.definition : identity;
    const reference = element(
      ownsStructure ? 'common:Structure' : 'common:StructureUsage',
      {},
      element('Ref', { agencyID: agency, id, version }),
    );
    return element(
      'message:Structure',
      { structureID: payload.id, dimensionAtObservation: TIME_PERIOD, ...syntax.payloadAttributes(payload) },
      reference,
    );
  });
  const header = element('message:Header', {}, headerFields('message', prepared, test), structures);
  return `${XML_DECLARATION}<message:${syntax.root}${attributeList(Object.entries(namespaces))}>\n${header}\n`;
}

function writeSeries(
  syntax: Syntax,
  series: Series,
  { flow: { structure }, action }: DataSet,
  { detail }: DataMessage,
): string {
  const { key, observations } = series;
  const attributes = series.attributes.filter((id) => !comesFirst(structure.attribute(id)!, series));
  // All that it lists stands in groups. An empty Series in a Delete would take the whole series.
  const isSpent = series.attributes.size > 0 && attributes.size === 0 && observations.length === 0;
  if (isSpent && (action === 'Delete' || key.isPartial)) return '';
  const codes = codesOf(structure, key);
  if (codes.length === 0)
    throw new Refusal(
      'invalid',
      'The file deletes without naming any dimension, which SDMX-ML cannot say. Use sdmx-csv-2.0.',
    );

  const endOf = perAttributes((own) => syntax.observationEnd(detail === 'full' ? pairsOf(structure, own) : []));
  let text = syntax.openSeries(codes, pairsOf(structure, attributes));
  for (const { period, value, attributes: own } of observations) {
    text += syntax.observation(
      period.text,
      action === 'Delete' || value === NOT_SENT ? undefined : formatValue(value, 'NaN'),
      endOf(own),
    );
  }
  return text + syntax.closeSeries;
}

function codesOf({ dimensions }: Structure, { codes }: Key): Pairs {
  return dimensions.flatMap(({ id }, at) => (codes[at] === '' ? [] : [[id, codes[at]!] as const]));
}

function pairsOf(structure: Structure, attributes: Attributes): Pairs {
  return structure.attributes.filter(({ id }) => attributes.has(id)).map(({ id }) => [id, attributes.get(id)!]);
}
