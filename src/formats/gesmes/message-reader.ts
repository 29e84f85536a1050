import { ParseError } from '../../model/errors.js';
import { quote } from '../../model/text.js';
import type { Action, DataSink } from '../../model/transmissions/sink.js';
import { ArrayReader } from './array-reader.js';
import { AttributeSectionReader } from './attribute-section.js';
import { misplacedSegmentError, splitComponents } from './segments.js';

/** The segments of the header that are ignored: names of organisations, contacts and dates. */
const IGNORED_SEGMENTS = ['NAD', 'CTA', 'COM', 'DTM'];
/** The action for each code of the STS segment. */
const ACTIONS: ReadonlyMap<string | undefined, Action> = new Map([
  ['7', 'Replace'],
  ['6', 'Delete'],
]);

/** Reads the segments of one data message between BGM and UNT: the header, the arrays and then the attributes. */
export class DataMessageReader {
  private dataSetId: string | undefined;
  private keyFamily: string | undefined;
  private action: Action | undefined;
  /** The text that stands for a missing value. A GIS segment may change it. */
  private missingValue = '-';
  /** Set at the first segment after the header. It is null if the dataflow is not known, which has been reported. */
  private body: ArrayReader | null | undefined;
  private attributes: AttributeSectionReader | undefined;

  constructor(private readonly sink: DataSink) {}

  read(elements: string[], segmentNumber: number): void {
    const [tag] = elements;
    if (this.body === undefined && tag !== 'ARR' && tag !== 'FNS') return this.readHeader(elements);
    if (this.body === undefined) this.body = this.startDataSet(segmentNumber);
    if (!this.body) return;
    if (this.attributes) this.attributes.read(elements, segmentNumber);
    else if (tag === 'ARR') this.body.read(elements, segmentNumber);
    else if (tag === 'FNS') this.attributes = new AttributeSectionReader(this.body);
    else throw misplacedSegmentError(tag);
  }

  finish(): void {
    this.attributes?.flush();
  }

  private readHeader([tag, ...elements]: string[]): void {
    const [first, second] = elements.map((element) => splitComponents(element));
    if (tag === 'DSI' && this.dataSetId === undefined) this.dataSetId = first?.[0] ?? '';
    else if (tag === 'IDE' && first?.[0] === '5') this.keyFamily = second?.[0];
    else if (tag === 'GIS' && first?.[0] === '1') this.missingValue = first[3] ?? '-';
    else if (tag === 'STS' && !this.action) {
      this.action = ACTIONS.get(second?.[0]);
      if (!this.action) throw new ParseError('STS must be STS+3+7 to add and overwrite, or STS+3+6 to delete.');
    } else if (!(tag === 'IDE' || (tag === 'GIS' && first?.[0] === 'AR3') || IGNORED_SEGMENTS.includes(tag!)))
      throw misplacedSegmentError(tag);
  }

  /**
   * Starts the data set, and finds its dataflow. The id in DSI counts only if a dataflow has that id, because senders
   * often put the DSD's id there. Otherwise the DSD in IDE decides.
   */
  private startDataSet(segmentNumber: number): ArrayReader | null {
    const { sink, action, keyFamily } = this;
    if (!action) throw new ParseError('The message has no STS, which says whether it adds or deletes.');
    sink.startDataSet(action);
    const id = sink.flowId(this.dataSetId ?? '');
    const byKeyFamily = keyFamily ? { type: 'datastructure' as const, reference: { id: keyFamily } } : undefined;
    const flow = sink.flow(id ? { type: 'dataflow', reference: { id } } : byKeyFamily, segmentNumber);
    if (!flow) return null;
    const flowKeyFamily = flow.structure.definition.id;
    if ((keyFamily ?? flowKeyFamily) === flowKeyFamily)
      return new ArrayReader(flow, action, this.missingValue, sink.findings);
    sink.findings.error(
      'unknown-flow',
      { line: segmentNumber },
      `The key family is ${quote(keyFamily!)}, but the flow ${id} has ${flowKeyFamily}.`,
    );
    return null;
  }
}
