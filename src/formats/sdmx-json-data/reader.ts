import { GatewayError, ParseError } from '../../model/errors.js';
import { parseReference } from '../../model/structures/identity.js';
import { citeLimit, type Limits } from '../../model/limits.js';
import type { DataSink, StructureReference } from '../../model/transmissions/sink.js';
import { printable, quote } from '../../model/text.js';
import { ACTION_ADVICE, parseAction } from '../action.js';
import { DataSetReader } from '../data-set-reader.js';
import { parseJson } from '../json/parse.js';
import { parseUrn } from '../urn.js';
import { JsonContent } from './content.js';
import { MESSAGE, type JsonDataSet, type JsonStructure } from './shape.js';

const DEFERRED = ['series', 'observations', 'dimensionGroupAttributes'];
const SUBJECTS = ['dataflow', 'provisionagreement', 'datastructure'] as const;

/** Reads an SDMX-JSON data message of any version. Its structure may come last, so the text is held whole. */
export async function readJson(text: AsyncIterable<string>, sink: DataSink, limits: Limits): Promise<void> {
  const whole = await wholeText(text, limits);
  const { data: message, error } = MESSAGE.safeParse(parseJson(whole, DEFERRED, limits));
  if (!message) {
    const { path, message: fault } = error.issues[0]!;
    throw new ParseError(
      `The file is no SDMX-JSON data message: ${printable(path.join('.').slice(0, 200))}: ${fault}.`,
    );
  }
  // Version 2.1 also lists notes there, under codes that say all is well.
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
  for (const dataSet of dataSets) {
    const own = structure ?? structures[dataSet.structure ?? 0];
    if (!own)
      throw new ParseError(
        `A data set has the structure ${dataSet.structure}, and the message has ${structures.length}.`,
      );
    readDataSet(dataSet, own, sink);
  }
}

async function wholeText(text: AsyncIterable<string>, limits: Limits): Promise<string> {
  const pieces: string[] = [];
  let size = 0;
  for await (const piece of text) {
    if ((size += Buffer.byteLength(piece)) > limits['document-bytes'])
      throw new GatewayError(
        'too-large',
        `JSON may not be larger than ${citeLimit(limits, 'document-bytes')}. Send it in parts, or as CSV or SDMX-ML.`,
      );
    pieces.push(piece);
  }
  return pieces.join('');
}

function readDataSet(dataSet: JsonDataSet, structure: JsonStructure, sink: DataSink): void {
  const action = parseAction(dataSet.action ?? '');
  if (!action) throw new ParseError(`The action ${quote(dataSet.action!)} is not known. ${ACTION_ADVICE}`);
  sink.startDataSet(action, (action === 'Delete' ? dataSet.validTo : dataSet.validFrom) ?? undefined);
  const flow = sink.flow(subjectIn([...dataSet.links, ...structure.links]), 1);
  if (flow) new JsonContent(structure, action, new DataSetReader(flow, action, undefined, sink.findings)).read(dataSet);
}

/** The ECB names the flow by a link into its API, and the standard by a URN. */
function subjectIn(links: JsonStructure['links']): StructureReference | undefined {
  const named = links.flatMap(({ urn, href }) => {
    const given = parseUrn(urn ?? '');
    if (given) return { type: given.className.toLowerCase(), reference: given };
    const [, type, agency, id, version] =
      /\/(dataflow|datastructure)\/([^/]+)\/([^/]+)\/([^/?]+)/.exec(href?.slice(0, 1000) ?? '') ?? [];
    const reference = type && parseReference(`${agency},${id},${version}`);
    return reference ? { type, reference } : [];
  });
  return SUBJECTS.flatMap((type) =>
    named.filter((one) => one.type === type).map(({ reference }) => ({ type, reference })),
  )[0];
}
