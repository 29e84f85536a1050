/*
 * Reads the envelope of a GESMES/TS file, and passes the segments of each data message to a `DataMessageReader`. Each
 * trailer repeats its header's reference and counts what it closes, which shows a file that was cut short or edited:
 *
 *   UNB … IREF1   UNH+MREF1 … UNT+12+MREF1   UNH+MREF2 … UNT+9+MREF2   UNZ+2+IREF1
 */

import { ParseError } from '../../model/errors.js';
import type { Limits } from '../../model/limits.js';
import { quote } from '../../model/text.js';
import type { DataSink } from '../../model/transmissions/sink.js';
import { DataMessageReader } from './message-reader.js';
import { readSegments, splitComponents } from './segments.js';

/** The character sets that UNB may name: Latin-1, its subsets, and UTF-8. */
const CHARACTER_SETS = ['UNOA', 'UNOB', 'UNOC', 'UNOW', 'UNOY'];
/** The position in UNB of the element that marks a test. */
const TEST_INDICATOR = 11;

/** Reads a GESMES/TS file into a sink. Findings give the number of a segment in place of a line. */
export async function readInterchange(text: AsyncIterable<string>, sink: DataSink, limits: Limits): Promise<void> {
  sink.findings.lines = 'segment';
  const interchange = new InterchangeReader(sink);
  interchange.finish(
    await readSegments(text, limits, (elements, segmentNumber) => interchange.read(elements, segmentNumber)),
  );
}

/** Checks the order of headers and trailers, and passes on what lies between them. */
class InterchangeReader {
  /** The reference in UNB, once that segment has been read. */
  private reference: string | undefined;
  /** The message that is being read: the reference in its UNH, the number of that segment, and its reader. */
  private current: { reference: string; start: number; message?: DataMessageReader | 'skipped' } | undefined;
  private messageCount = 0;
  private hasData = false;
  private isClosed = false;

  constructor(private readonly sink: DataSink) {}

  read(elements: string[], segmentNumber: number): void {
    const { current } = this;
    const tag = elements[0]!;
    if (current && tag === 'UNT') this.closeMessage(elements, segmentNumber - current.start + 1);
    else if (current && !tag.startsWith('UN')) this.readInMessage(elements, segmentNumber);
    else if (current) throw new ParseError(`The message ${quote(current.reference)} has no trailer, UNT.`);
    else if (tag === 'UNB' && this.reference === undefined) this.readHeader(elements, segmentNumber);
    else if (this.reference === undefined || this.isClosed || (tag !== 'UNH' && tag !== 'UNZ'))
      throw new ParseError(
        `The segment ${quote(tag)} is out of place: a file is UNB, messages from UNH to UNT, and UNZ.`,
      );
    else if (tag === 'UNZ') this.readTrailer(elements);
    else if (splitComponents(elements[2])[0] === 'GESMES')
      this.current = { reference: elements[1] ?? '', start: segmentNumber };
    else throw new ParseError(`The message is EDIFACT of the type ${quote(elements[2] ?? '')}, not GESMES.`);
  }

  finish(last: number): void {
    if (!this.isClosed) throw new ParseError('The file is cut short: it has no trailer, UNZ.', last);
    if (!this.hasData && this.messageCount > 0)
      throw new ParseError(
        'The file is a GESMES/TS structure message or list, not data. Structures are loaded as SDMX-ML.',
      );
  }

  private readHeader(elements: string[], segmentNumber: number): void {
    const [characters = ''] = splitComponents(elements[1]);
    if (!CHARACTER_SETS.includes(characters))
      throw new ParseError(`The character set ${quote(characters)} is not read. Use UNOC, which is Latin-1.`);
    this.reference = elements[5] ?? '';
    // A 1 near the test indicator's position is probably a miscounted one. A test must not be taken for real data.
    const lastElements = elements.slice(TEST_INDICATOR - 3).map((text) => text.trim());
    const indicator = elements[TEST_INDICATOR]?.trim() ?? '';
    if (indicator === '1') this.sink.markTest(segmentNumber);
    else if (indicator !== '' && indicator !== '0')
      throw new ParseError(`The test indicator in UNB is ${quote(indicator)}, and must be 1 or absent.`);
    else if (lastElements.includes('1'))
      throw new ParseError(
        'UNB ends in a 1 that is not in the place of the test indicator. Write ++++1 after the application, or nothing.',
      );
  }

  private readInMessage(elements: string[], segmentNumber: number): void {
    const current = this.current!;
    if (current.message instanceof DataMessageReader) return current.message.read(elements, segmentNumber);
    if (current.message) return;
    // BGM+74 starts data. BGM+73 starts structures and BGM+DSL a list of data sets, and those are skipped.
    if (elements[0] !== 'BGM' || !['74', '73', 'DSL'].includes(elements[1] ?? ''))
      throw new ParseError('A data message must begin with BGM+74.');
    current.message = elements[1] === '74' ? new DataMessageReader(this.sink) : 'skipped';
    if (current.message === 'skipped')
      this.sink.findings.reportRepair(
        'structures',
        segmentNumber,
        'This message holds structures or a list, and is not read.',
      );
    else this.hasData = true;
  }

  private closeMessage([, count = '', reference]: string[], segments: number): void {
    const { message, reference: headerReference } = this.current!;
    if (message instanceof DataMessageReader) message.finish();
    checkTrailer('UNT', count, segments, 'segments', reference, headerReference);
    this.current = undefined;
    this.messageCount++;
  }

  private readTrailer([, count = '', reference]: string[]): void {
    checkTrailer('UNZ', count, this.messageCount, 'messages', reference, this.reference!);
    this.isClosed = true;
  }
}

/** Throws unless a trailer has the right count, and the same reference as its header. */
function checkTrailer(
  tag: string,
  declaredCount: string,
  actualCount: number,
  unit: string,
  reference: string | undefined,
  headerReference: string,
): void {
  if (!/^\d+$/.test(declaredCount) || Number(declaredCount) !== actualCount)
    throw new ParseError(
      `${tag} counts ${quote(declaredCount)} ${unit}, and there are ${actualCount}: the file is cut short, or has been edited.`,
    );
  if (reference !== headerReference)
    throw new ParseError(
      `${tag} closes ${quote(reference ?? '')}, but its header opened ${quote(headerReference)}: parts of two files may be joined.`,
    );
}
