import { ParseError } from '../../model/errors.js';
import type { Reference } from '../../model/structures/identity.js';
import type { Action, DataSink, StructureReference } from '../../model/transmissions/sink.js';
import { quote } from '../../model/text.js';
import { ACTION_ADVICE, parseAction } from '../action.js';
import { DataSetReader } from '../data-set-reader.js';
import type { DataReader } from '../format.js';
import { parseUrn } from '../urn.js';
import { localName, parseXml, type XmlAttributes, type XmlHandler } from '../xml/parse.js';
import { unexpected } from './unexpected.js';

/** Makes the handler of what is inside one DataSet element. It hears of that element's end too. */
export type ContentReader = (dataSet: DataSetReader, attributes: XmlAttributes, line: number) => XmlHandler;

/** Elements that carry nothing which the gateway keeps. */
const SKIPPED = ['Annotations', 'DataProvider', 'Metadata'];
const SUBJECTS: Readonly<Record<string, StructureReference['type']>> = {
  Structure: 'datastructure',
  StructureUsage: 'dataflow',
  Dataflow: 'dataflow',
  ProvisionAgreement: 'provisionagreement',
  // The schema of SDMX-ML 2.1 spells it so.
  ProvisionAgrement: 'provisionagreement',
};

/** The reader of an SDMX-ML data message, given how its data sets are spelled. */
export function messageReader(content: ContentReader): DataReader {
  return (text, sink, limits) => parseXml(text, new Message(sink, content), limits);
}

/** What the header says of the data sets that refer to it. */
interface Payload {
  subject?: StructureReference;
  readonly observationDimension: string | undefined;
}

/** Reads the header, and hands each data set on. */
class Message implements XmlHandler {
  private readonly path: string[] = [];
  private readonly payloads = new Map<string, Payload>();
  private payload: Payload | undefined;
  private defaultAction: Action = 'Replace';
  private content: XmlHandler | undefined;
  private skippedFrom = Infinity;
  private line = 1;

  constructor(
    private readonly sink: DataSink,
    private readonly readContent: ContentReader,
  ) {}

  open(name: string, attributes: XmlAttributes, line: number): void {
    const depth = this.path.push(name);
    this.line = line;
    if (depth > this.skippedFrom) return;
    if (SKIPPED.includes(name)) this.skippedFrom = depth;
    else if (this.content) this.content.open(name, attributes, line);
    else if (depth === 2 && name === 'DataSet') this.openDataSet(attributes, line);
    else if (this.path[1] === 'Header') this.openInHeader(name, attributes);
    else if (name === 'Message' && attributes.severity === 'Error') {
      throw new ParseError('The footer reports an error, so the message may not be whole.', line);
    } else if (depth === 2 && name !== 'Footer') throw unexpected(name, line);
  }

  close(name: string, text: string): void {
    const depth = this.path.length;
    if (depth === this.skippedFrom) this.skippedFrom = Infinity;
    else if (depth < this.skippedFrom) {
      if (this.content) this.content.close(name, text);
      else if (this.path[1] === 'Header') this.closeInHeader(name, text.trim());
    }
    if (depth === 2) this.content = undefined;
    this.path.pop();
  }

  private openInHeader(name: string, attributes: XmlAttributes): void {
    if (name === 'Structure' && this.path.length === 3) {
      this.payload = { observationDimension: attributes.dimensionAtObservation };
      this.payloads.set(attributes.structureID ?? '', this.payload);
    } else if (name === 'Ref' && attributes.id) {
      this.name({ agency: attributes.agencyID, id: attributes.id, version: attributes.version });
    }
  }

  private closeInHeader(name: string, text: string): void {
    if (name === 'URN' || (this.path.length === 4 && text.startsWith('urn:'))) this.name(parseUrn(text));
    else if (name === 'DataSetAction') this.defaultAction = this.actionOf(text);
    else if (name === 'Test' && isTest(text)) this.sink.markTest(this.line);
  }

  private name(reference: Reference | undefined): void {
    const type = Object.hasOwn(SUBJECTS, this.path[3] ?? '') ? SUBJECTS[this.path[3]!] : undefined;
    if (this.payload && reference && type) this.payload.subject = { type, reference };
  }

  private openDataSet(attributes: XmlAttributes, line: number): void {
    const own = new Map(Object.entries(attributes).map(([name, value]) => [localName(name), value]));
    const action = own.has('action') ? this.actionOf(own.get('action')!) : this.defaultAction;
    const payload = this.payloads.size === 1 ? this.payload : this.payloads.get(own.get('structureRef') ?? '');
    if (!payload && this.payloads.size > 0)
      throw new ParseError("The data set's structureRef is none of the header's structures.", line);
    this.sink.startDataSet(action, own.get(action === 'Delete' ? 'validToDate' : 'validFromDate'));
    const flow = this.sink.flow(payload?.subject, line);
    if (!flow) {
      this.skippedFrom = 2;
      return;
    }
    const dataSet = new DataSetReader(flow, action, payload?.observationDimension, this.sink.findings);
    this.content = this.readContent(dataSet, attributes, line);
  }

  private actionOf(text: string): Action {
    const action = parseAction(text);
    if (!action) throw new ParseError(`The action ${quote(text)} is not known. ${ACTION_ADVICE}`);
    return action;
  }
}

/** Reads the header's Test. */
export function isTest(text: string): boolean {
  if (!/^(true|1|false|0|)$/i.test(text)) throw new ParseError(`Test is ${quote(text)}. Write true or false.`);
  return /^(true|1)$/i.test(text);
}
