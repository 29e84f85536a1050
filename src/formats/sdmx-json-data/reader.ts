import { GatewayError, ParseError } from '../../model/errors.js';
import { citeLimit, type Limits } from '../../model/limits.js';
import { parseReference } from '../../model/structures/identity.js';
import { quote, toPrintable } from '../../model/text.js';
import type { DataSink, StructureReference } from '../../model/transmissions/sink.js';
import { ACTION_ADVICE, parseAction } from '../action.js';
import { DataSetReader } from '../data-set-reader.js';
import { parseEmbargoDate } from '../embargo-date.js';
import { parseJson } from '../json/parse.js';
import { parseUrn } from '../urn.js';
import { JsonDataSetReader } from './content.js';
import { MESSAGE_SCHEMA, type JsonDataSet, type JsonStructure } from './shape.js';

/** The members that hold the bulk of a message. They are parsed one entry at a time. */
const DEFERRED_MEMBERS = ['series', 'observations', 'dimensionGroupAttributes'];
/** The types of link by which a message can name its structure, in order of preference. */
const STRUCTURE_TYPES = ['dataflow', 'provisionagreement', 'datastructure'] as const;

/**
 * Reads an SDMX-JSON data message of any version into a sink. The whole text is held in memory, because the structure
 * that explains the data may come after them.
 */
export async function readJson(text: AsyncIterable<string>, sink: DataSink, limits: Limits): Promise<void> {
  const whole = await readWholeText(text, limits);
  const { data: message, error } = MESSAGE_SCHEMA.safeParse(parseJson(whole, DEFERRED_MEMBERS, limits));
  if (!message) {
    const { path, message: problem } = error.issues[0]!;
    throw new ParseError(
      `The file is no SDMX-JSON data message: ${toPrintable(path.join('.').slice(0, 200))}: ${problem}.`,
    );
  }
  // Version 2.1 also lists mere notices under `errors`, with the status codes 200 to 205.
  if (message.errors.some(({ code }) => !(Number(code) >= 200 && Number(code) < 206)))
    throw new ParseError('The message reports an error, so it may not be whole.');
  if (message.data && message.dataSets.length > 0)
    throw new ParseError('The message has data sets both inside "data" and beside it.');
  const { structure, structures, dataSets } = message.data ?? message;
  if (!structure && structures.length === 0)
    throw new ParseError(
      'The file is JSON, but no SDMX-JSON data message: it has no "structure". If it is a structure message, a compiler loads that as SDMX-ML.',
    );
  if ((message.meta ?? message.header)?.test) sink.markTest(whole.slice(0, whole.indexOf('"test"')).split('\n').length);
  // SDMX-JSON defines no embargo, but lets a sender add members to the header. One that is named as in SDMX-ML counts.
  for (const [name, value] of Object.entries({ ...message.header, ...message.meta })) {
    if (/^embargo_?date$/i.test(name) && value !== null)
      sink.markEmbargo(parseEmbargoDate(typeof value === 'string' ? value : JSON.stringify(value)));
  }
  for (const dataSet of dataSets) {
    const dataSetStructure = structure ?? structures[dataSet.structure ?? 0];
    if (!dataSetStructure)
      throw new ParseError(
        `A data set has the structure ${dataSet.structure}, and the message has ${structures.length}.`,
      );
    readDataSet(dataSet, dataSetStructure, sink);
  }
}

async function readWholeText(text: AsyncIterable<string>, limits: Limits): Promise<string> {
  const chunks: string[] = [];
  let size = 0;
  for await (const chunk of text) {
    size += Buffer.byteLength(chunk);
    if (size > limits['document-bytes'])
      throw new GatewayError(
        'too-large',
        `JSON may not be larger than ${citeLimit(limits, 'document-bytes')}. Send it in parts, or as CSV or SDMX-ML.`,
      );
    chunks.push(chunk);
  }
  return chunks.join('');
}

function readDataSet(dataSet: JsonDataSet, structure: JsonStructure, sink: DataSink): void {
  const action = parseAction(dataSet.action ?? '');
  if (!action) throw new ParseError(`The action ${quote(dataSet.action!)} is not known. ${ACTION_ADVICE}`);
  sink.startDataSet(action, (action === 'Delete' ? dataSet.validTo : dataSet.validFrom) ?? undefined);
  const flow = sink.flow(findStructureReference([...dataSet.links, ...structure.links]), 1);
  if (flow)
    new JsonDataSetReader(structure, action, new DataSetReader(flow, action, undefined, sink.findings)).read(dataSet);
}

/** Finds the dataflow or DSD that the links name. The standard uses a URN, and the ECB a URL of its API. */
function findStructureReference(links: JsonStructure['links']): StructureReference | undefined {
  const candidates = links.flatMap(({ urn, href }) => {
    const parsed = parseUrn(urn ?? '');
    if (parsed) return { type: parsed.className.toLowerCase(), reference: parsed };
    const [, type, agency, id, version] =
      /\/(dataflow|datastructure)\/([^/]+)\/([^/]+)\/([^/?]+)/.exec(href?.slice(0, 1000) ?? '') ?? [];
    const reference = type && parseReference(`${agency},${id},${version}`);
    return reference ? { type, reference } : [];
  });
  return STRUCTURE_TYPES.flatMap((type) =>
    candidates.filter((candidate) => candidate.type === type).map(({ reference }) => ({ type, reference })),
  )[0];
}
