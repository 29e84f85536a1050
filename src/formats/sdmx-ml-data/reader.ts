/*
 * Reads the envelope of an SDMX-ML 2.1 or 3.0 data message. The header declares structures, and each data set refers to
 * one of them. The elements inside a data set go to the handler for generic or structure-specific data.
 *
 *   <Header>
 *     <Structure structureID="S1" dimensionAtObservation="TIME_PERIOD">
 *       <StructureUsage><Ref agencyID="ECB" id="PRICES" version="1.0"/></StructureUsage>
 *     </Structure>
 *   </Header>
 *   <DataSet structureRef="S1" action="Replace">…</DataSet>
 */

import { ParseError } from '../../model/errors.js';
import type { Reference } from '../../model/structures/identity.js';
import { quote } from '../../model/text.js';
import type { Action, DataSink, StructureReference } from '../../model/transmissions/sink.js';
import { ACTION_ADVICE, parseAction } from '../action.js';
import { DataSetReader } from '../data-set-reader.js';
import { parseEmbargoDate } from '../embargo-date.js';
import type { DataReader } from '../format.js';
import { parseUrn } from '../urn.js';
import { localName, parseXml, type XmlAttributes, type XmlHandler } from '../xml/parse.js';
import { unexpectedElementError } from './unexpected.js';

/** Creates the handler for the content of one DataSet element. The handler also receives that element's end tag. */
export type ContentHandlerFactory = (dataSet: DataSetReader, attributes: XmlAttributes, line: number) => XmlHandler;

/** The elements that are skipped with their content, because the gateway keeps nothing from them. */
const SKIPPED_ELEMENTS = ['Annotations', 'DataProvider', 'Metadata'];
/** The elements by which the header can name a structure, each with the type of artefact that it refers to. */
const STRUCTURE_TYPES: Readonly<Record<string, StructureReference['type']>> = {
  Structure: 'datastructure',
  StructureUsage: 'dataflow',
  Dataflow: 'dataflow',
  ProvisionAgreement: 'provisionagreement',
  // The official schema of SDMX-ML 2.1 has this typing error.
  ProvisionAgrement: 'provisionagreement',
};

/** Creates the reader of an SDMX-ML data message, from the handler for its kind of data set. */
export function createMessageReader(content: ContentHandlerFactory): DataReader {
  return (text, sink, limits) => parseXml(text, new DataMessageHandler(sink, content), limits);
}

/** A Structure element of the header: what it says about the data sets that refer to it. */
interface HeaderStructure {
  reference?: StructureReference;
  readonly observationDimension: string | undefined;
}

/** Reads the header and the footer, and passes the content of each data set to a handler of its own. */
class DataMessageHandler implements XmlHandler {
  /** The names of the open elements, from the root down. */
  private readonly path: string[] = [];
  /** The header's Structure elements, by `structureID`. */
  private readonly structures = new Map<string, HeaderStructure>();
  /** The last of the header's Structure elements so far. */
  private lastStructure: HeaderStructure | undefined;
  private defaultAction: Action = 'Replace';
  private content: XmlHandler | undefined;
  /** The depth of the element that is being skipped with all its content, or Infinity. */
  private skippedDepth = Infinity;
  private line = 1;

  constructor(
    private readonly sink: DataSink,
    private readonly createContentHandler: ContentHandlerFactory,
  ) {}

  open(name: string, attributes: XmlAttributes, line: number): void {
    const depth = this.path.push(name);
    this.line = line;
    if (depth > this.skippedDepth) return;
    if (SKIPPED_ELEMENTS.includes(name)) this.skippedDepth = depth;
    else if (this.content) this.content.open(name, attributes, line);
    else if (depth === 2 && name === 'DataSet') this.openDataSet(attributes, line);
    else if (this.path[1] === 'Header') this.openInHeader(name, attributes);
    else if (name === 'Message' && attributes.severity === 'Error') {
      throw new ParseError('The footer reports an error, so the message may not be whole.', line);
    } else if (depth === 2 && name !== 'Footer') throw unexpectedElementError(name, line);
  }

  close(name: string, text: string): void {
    const depth = this.path.length;
    if (depth === this.skippedDepth) this.skippedDepth = Infinity;
    else if (depth < this.skippedDepth) {
      if (this.content) this.content.close(name, text);
      else if (this.path[1] === 'Header') this.closeInHeader(name, text.trim());
    }
    if (depth === 2) this.content = undefined;
    this.path.pop();
  }

  private openInHeader(name: string, attributes: XmlAttributes): void {
    if (name === 'Structure' && this.path.length === 3) {
      this.lastStructure = { observationDimension: attributes.dimensionAtObservation };
      this.structures.set(attributes.structureID ?? '', this.lastStructure);
    } else if (name === 'Ref' && attributes.id) {
      this.recordReference({ agency: attributes.agencyID, id: attributes.id, version: attributes.version });
    }
  }

  private closeInHeader(name: string, text: string): void {
    if (name === 'URN' || (this.path.length === 4 && text.startsWith('urn:'))) this.recordReference(parseUrn(text));
    else if (name === 'DataSetAction') this.defaultAction = this.readAction(text);
    else if (name === 'Test' && parseTestFlag(text)) this.sink.markTest(this.line);
    else if (name === 'EmbargoDate') this.sink.markEmbargo(parseEmbargoDate(text, this.line));
  }

  /** Records the artefact that a Ref or a URN names, if it stands inside one of the header's Structure elements. */
  private recordReference(reference: Reference | undefined): void {
    const type = Object.hasOwn(STRUCTURE_TYPES, this.path[3] ?? '') ? STRUCTURE_TYPES[this.path[3]!] : undefined;
    if (this.lastStructure && reference && type) this.lastStructure.reference = { type, reference };
  }

  private openDataSet(attributes: XmlAttributes, line: number): void {
    const byLocalName = new Map(Object.entries(attributes).map(([name, value]) => [localName(name), value]));
    const action = byLocalName.has('action') ? this.readAction(byLocalName.get('action')!) : this.defaultAction;
    // If the header has only one structure, it applies whatever the data set's structureRef says.
    const structure =
      this.structures.size === 1 ? this.lastStructure : this.structures.get(byLocalName.get('structureRef') ?? '');
    if (!structure && this.structures.size > 0)
      throw new ParseError("The data set's structureRef is none of the header's structures.", line);
    this.sink.startDataSet(action, byLocalName.get(action === 'Delete' ? 'validToDate' : 'validFromDate'));
    const flow = this.sink.flow(structure?.reference, line);
    if (!flow) {
      this.skippedDepth = 2;
      return;
    }
    const dataSet = new DataSetReader(flow, action, structure?.observationDimension, this.sink.findings);
    this.content = this.createContentHandler(dataSet, attributes, line);
  }

  private readAction(text: string): Action {
    const action = parseAction(text);
    if (!action) throw new ParseError(`The action ${quote(text)} is not known. ${ACTION_ADVICE}`);
    return action;
  }
}

/** Parses the text of the header's Test element. Throws if it is neither true nor false. */
export function parseTestFlag(text: string): boolean {
  if (!/^(true|1|false|0|)$/i.test(text)) throw new ParseError(`Test is ${quote(text)}. Write true or false.`);
  return /^(true|1)$/i.test(text);
}
