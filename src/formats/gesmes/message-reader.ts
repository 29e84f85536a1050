import { ParseError } from '../../model/errors.js';
import type { Action, DataSink } from '../../model/transmissions/sink.js';
import { quote } from '../../model/text.js';
import { Arrays } from './array-reader.js';
import { AttributeSection } from './attribute-section.js';
import { misplaced, partsOf } from './segments.js';

/** Segments of the header that say nothing which the gateway keeps. */
const INFORMATIVE = ['NAD', 'CTA', 'COM', 'DTM'];
const ACTIONS: ReadonlyMap<string | undefined, Action> = new Map([
  ['7', 'Replace'],
  ['6', 'Delete'],
]);

/** Reads one data message, between its BGM and its UNT. */
export class DataMessageReader {
  private dataSet: string | undefined;
  private keyFamily: string | undefined;
  private action: Action | undefined;
  private missing = '-';
  /** Set by the first segment after the header. Null if the flow is not known, which has been reported. */
  private body: Arrays | null | undefined;
  private attributes: AttributeSection | undefined;

  constructor(private readonly sink: DataSink) {}

  read(elements: string[], number: number): void {
    const [tag] = elements;
    if (this.body === undefined && tag !== 'ARR' && tag !== 'FNS') return this.readHeader(elements);
    if (this.body === undefined) this.body = this.begin(number);
    if (!this.body) return;
    if (this.attributes) this.attributes.read(elements, number);
    else if (tag === 'ARR') this.body.read(elements, number);
    else if (tag === 'FNS') this.attributes = new AttributeSection(this.body);
    else throw misplaced(tag);
  }

  finish(): void {
    this.attributes?.flush();
  }

  private readHeader([tag, ...elements]: string[]): void {
    const [first, second] = elements.map((element) => partsOf(element));
    if (tag === 'DSI' && this.dataSet === undefined) this.dataSet = first?.[0] ?? '';
    else if (tag === 'IDE' && first?.[0] === '5') this.keyFamily = second?.[0];
    else if (tag === 'GIS' && first?.[0] === '1') this.missing = first[3] ?? '-';
    else if (tag === 'STS' && !this.action) {
      this.action = ACTIONS.get(second?.[0]);
      if (!this.action) throw new ParseError('STS must be STS+3+7 to add and overwrite, or STS+3+6 to delete.');
    } else if (!(tag === 'IDE' || (tag === 'GIS' && first?.[0] === 'AR3') || INFORMATIVE.includes(tag!)))
      throw misplaced(tag);
  }

  /** The data set's id counts only if it is a flow's: it is often that of the key family. */
  private begin(number: number): Arrays | null {
    const { sink, action, keyFamily } = this;
    if (!action) throw new ParseError('The message has no STS, which says whether it adds or deletes.');
    sink.startDataSet(action);
    const id = sink.flowId(this.dataSet ?? '');
    const flow = sink.flow(
      id
        ? { type: 'dataflow', reference: { id } }
        : keyFamily
          ? { type: 'datastructure', reference: { id: keyFamily } }
          : undefined,
      number,
    );
    if (!flow) return null;
    const own = flow.structure.definition.id;
    if ((keyFamily ?? own) === own) return new Arrays(flow, action, this.missing, sink.findings);
    sink.findings.error(
      'unknown-flow',
      { line: number },
      `The key family is ${quote(keyFamily!)}, but the flow ${id} has ${own}.`,
    );
    return null;
  }
}
