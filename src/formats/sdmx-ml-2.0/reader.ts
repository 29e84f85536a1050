import { ParseError } from '../../model/errors.js';
import type { DataSink, StructureReference } from '../../model/transmissions/sink.js';
import { quote } from '../../model/text.js';
import { ACTION_ADVICE, parseAction } from '../action.js';
import { DataSetReader } from '../data-set-reader.js';
import type { MessageSyntax } from '../format.js';
import { isTest } from '../sdmx-ml-data/reader.js';
import { unexpected } from '../sdmx-ml-data/unexpected.js';
import { parseXml, rootOf, type XmlAttributes, type XmlHandler } from '../xml/parse.js';
import { CompactContent, GenericContent2 } from './contents.js';

const ROOTS = ['CompactData', 'GenericData', 'MessageGroup'];

/** SDMX-ML 2.0 compact and generic data, which are only read. */
export const sdmxMl2: MessageSyntax = {
  recognises: (beginning) =>
    /SDMXML\/schemas\/v2_0\/message/i.test(beginning) && ROOTS.includes(rootOf(beginning) ?? ''),
  read: (text, sink, limits) => parseXml(text, new Message(sink), limits),
};

/** Reads the header, and hands each data set on. Whether that is generic shows only in its first element. */
class Message implements XmlHandler {
  private readonly path: string[] = [];
  private readonly header = new Map<string, string>();
  private dataSet: { attributes: XmlAttributes; line: number; keyFamily?: string } | undefined;
  private content: XmlHandler | undefined;
  private skippedFrom = Infinity;
  private line = 1;

  constructor(private readonly sink: DataSink) {}

  open(name: string, attributes: XmlAttributes, line: number): void {
    const depth = this.path.push(name);
    this.line = line;
    if (depth > this.skippedFrom || depth === 1 || this.path[1] === 'Header') return;
    if (name === 'Annotations') this.skippedFrom = depth;
    else if (depth === 2 && name === 'DataSet') this.dataSet = { attributes, line };
    else if (depth === 2) throw unexpected(name, line);
    else if (depth > 3 || name !== 'KeyFamilyRef') this.begin()?.open(name, attributes, line);
  }

  close(name: string, text: string): void {
    const depth = this.path.length;
    if (depth < this.skippedFrom) {
      if (this.path[1] === 'Header') this.closeInHeader(name, text.trim());
      else if (depth === 3 && name === 'KeyFamilyRef' && !this.content) this.dataSet!.keyFamily = text.trim();
      else if (depth > 1) this.begin()?.close(name, text);
    }
    if (depth === this.skippedFrom) this.skippedFrom = Infinity;
    if (depth === 2) [this.dataSet, this.content] = [undefined, undefined];
    this.path.pop();
  }

  private closeInHeader(name: string, text: string): void {
    if (this.path.length !== 3) return;
    this.header.set(name, text);
    if (name === 'Test' && isTest(text)) this.sink.markTest(this.line);
    if (name === 'Truncated' && /^(true|1)$/i.test(text))
      throw new ParseError('The header says that the message is truncated.');
  }

  private begin(): XmlHandler | undefined {
    if (this.content) return this.content;
    const { attributes, line, keyFamily } = this.dataSet!;
    const word = attributes.action ?? this.header.get('DataSetAction') ?? '';
    // Version 1.0 said Update, and many senders have kept it.
    const action = word === 'Update' ? 'Replace' : parseAction(word);
    if (!action) throw new ParseError(`The action ${quote(word)} is not known. ${ACTION_ADVICE}`, line);
    this.sink.startDataSet(action);
    const [flowId, structureId] = [
      this.sink.flowId(attributes.dataflowID ?? ''),
      keyFamily ?? this.header.get('KeyFamilyRef'),
    ];
    const subject: StructureReference | undefined = flowId
      ? { type: 'dataflow', reference: { id: flowId } }
      : structureId
        ? { type: 'datastructure', reference: { id: structureId } }
        : undefined;
    const flow = this.sink.flow(subject, line);
    if (!flow) return void (this.skippedFrom = 2);
    const reader = new DataSetReader(flow, action, undefined, this.sink.findings);
    const isGeneric = keyFamily !== undefined || this.path[0] === 'GenericData';
    return (this.content = isGeneric
      ? new GenericContent2(reader, line)
      : new CompactContent(reader, attributes, line));
  }
}
