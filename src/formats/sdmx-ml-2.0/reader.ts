/*
 * SDMX-ML 2.0 data messages, which the gateway reads but does not write. The compact format is the forerunner of the
 * structure-specific format of 2.1, and there is a generic format too. The header names the DSD as a key family:
 *
 *   <CompactData>
 *     <Header><KeyFamilyRef>ECB_PRICES1</KeyFamilyRef></Header>
 *     <DataSet>
 *       <Series FREQ="M" REF_AREA="DE" PRODUCT="BREAD"><Obs TIME_PERIOD="2024-01" OBS_VALUE="1.5"/></Series>
 *     </DataSet>
 *   </CompactData>
 */

import { ParseError } from '../../model/errors.js';
import { quote } from '../../model/text.js';
import type { DataSink, StructureReference } from '../../model/transmissions/sink.js';
import { ACTION_ADVICE, parseAction } from '../action.js';
import { DataSetReader } from '../data-set-reader.js';
import { parseEmbargoDate } from '../embargo-date.js';
import type { MessageSyntax } from '../format.js';
import { parseTestFlag } from '../sdmx-ml-data/reader.js';
import { unexpectedElementError } from '../sdmx-ml-data/unexpected.js';
import { parseXml, rootOf, type XmlAttributes, type XmlHandler } from '../xml/parse.js';
import { CompactContentHandler, Version2GenericContentHandler } from './contents.js';

const ROOTS = ['CompactData', 'GenericData', 'MessageGroup'];

/** Recognises and reads compact and generic data in SDMX-ML 2.0. */
export const sdmxMl2: MessageSyntax = {
  recognises: (beginning) =>
    /SDMXML\/schemas\/v2_0\/message/i.test(beginning) && ROOTS.includes(rootOf(beginning) ?? ''),
  read: (text, sink, limits) => parseXml(text, new Version2MessageHandler(sink), limits),
};

/**
 * Reads the header, and passes the content of each data set to a handler. That handler is chosen late, because in a
 * MessageGroup only a first child KeyFamilyRef shows that a data set is generic.
 */
class Version2MessageHandler implements XmlHandler {
  /** The names of the open elements, from the root down. */
  private readonly path: string[] = [];
  /** The text of each child of the header, by name. */
  private readonly header = new Map<string, string>();
  private dataSet: { attributes: XmlAttributes; line: number; keyFamily?: string } | undefined;
  private content: XmlHandler | undefined;
  /** The depth of the element that is being skipped with all its content, or Infinity. */
  private skippedDepth = Infinity;
  private line = 1;

  constructor(private readonly sink: DataSink) {}

  open(name: string, attributes: XmlAttributes, line: number): void {
    const depth = this.path.push(name);
    this.line = line;
    if (depth > this.skippedDepth || depth === 1 || this.path[1] === 'Header') return;
    if (name === 'Annotations') this.skippedDepth = depth;
    else if (depth === 2 && name === 'DataSet') this.dataSet = { attributes, line };
    else if (depth === 2) throw unexpectedElementError(name, line);
    else if (depth > 3 || name !== 'KeyFamilyRef') this.contentHandler()?.open(name, attributes, line);
  }

  close(name: string, text: string): void {
    const depth = this.path.length;
    if (depth < this.skippedDepth) {
      if (this.path[1] === 'Header') this.closeInHeader(name, text.trim());
      else if (depth === 3 && name === 'KeyFamilyRef' && !this.content) this.dataSet!.keyFamily = text.trim();
      else if (depth > 1) this.contentHandler()?.close(name, text);
    }
    if (depth === this.skippedDepth) this.skippedDepth = Infinity;
    if (depth === 2) {
      this.dataSet = undefined;
      this.content = undefined;
    }
    this.path.pop();
  }

  private closeInHeader(name: string, text: string): void {
    if (this.path.length !== 3) return;
    this.header.set(name, text);
    if (name === 'Test' && parseTestFlag(text)) this.sink.markTest(this.line);
    // EmbargoDate came with version 2.1. A sender who adds it to an older header still means it.
    if (name === 'EmbargoDate') this.sink.markEmbargo(parseEmbargoDate(text, this.line));
    if (name === 'Truncated' && /^(true|1)$/i.test(text))
      throw new ParseError('The header says that the message is truncated.');
  }

  /**
   * Returns the handler of the current data set, and starts the data set on the first call. If the dataflow is not
   * known, it returns undefined and the data set is skipped.
   */
  private contentHandler(): XmlHandler | undefined {
    if (this.content) return this.content;
    const { attributes, line, keyFamily } = this.dataSet!;
    const word = attributes.action ?? this.header.get('DataSetAction') ?? '';
    // SDMX-ML 1.0 had the action Update, and many senders still use it.
    const action = word === 'Update' ? 'Replace' : parseAction(word);
    if (!action) throw new ParseError(`The action ${quote(word)} is not known. ${ACTION_ADVICE}`, line);
    this.sink.startDataSet(action);
    const flowId = this.sink.flowId(attributes.dataflowID ?? '');
    const structureId = keyFamily ?? this.header.get('KeyFamilyRef');
    let structure: StructureReference | undefined;
    if (flowId) structure = { type: 'dataflow', reference: { id: flowId } };
    else if (structureId) structure = { type: 'datastructure', reference: { id: structureId } };
    const flow = this.sink.flow(structure, line);
    if (!flow) {
      this.skippedDepth = 2;
      return undefined;
    }
    const reader = new DataSetReader(flow, action, undefined, this.sink.findings);
    const isGeneric = keyFamily !== undefined || this.path[0] === 'GenericData';
    this.content = isGeneric
      ? new Version2GenericContentHandler(reader, line)
      : new CompactContentHandler(reader, attributes, line);
    return this.content;
  }
}
