import { ParseError } from '../../model/errors.js';
import type { Limits } from '../../model/limits.js';
import type { DataSink } from '../../model/transmissions/sink.js';
import { quote } from '../../model/text.js';
import { DataMessageReader } from './message-reader.js';
import { partsOf, readSegments } from './segments.js';

/** Latin-1, its subsets, and UTF-8. */
const CHARACTER_SETS = ['UNOA', 'UNOB', 'UNOC', 'UNOW', 'UNOY'];
const TEST_INDICATOR = 11;

/** Reads an interchange: its messages in order, each checked against its trailer. */
export async function readInterchange(text: AsyncIterable<string>, sink: DataSink, limits: Limits): Promise<void> {
  sink.findings.lines = 'segment';
  const interchange = new Interchange(sink);
  interchange.finish(await readSegments(text, limits, (elements, number) => interchange.read(elements, number)));
}

class Interchange {
  private reference: string | undefined;
  private open: { reference: string; start: number; message?: DataMessageReader | 'skipped' } | undefined;
  private messages = 0;
  private hasData = false;
  private isClosed = false;

  constructor(private readonly sink: DataSink) {}

  read(elements: string[], number: number): void {
    const { open } = this;
    const tag = elements[0]!;
    if (open && tag === 'UNT') this.closeMessage(elements, number - open.start + 1);
    else if (open && !tag.startsWith('UN')) this.readInMessage(elements, number);
    else if (open) throw new ParseError(`The message ${quote(open.reference)} has no trailer, UNT.`);
    else if (tag === 'UNB' && this.reference === undefined) this.begin(elements, number);
    else if (this.reference === undefined || this.isClosed || (tag !== 'UNH' && tag !== 'UNZ'))
      throw new ParseError(
        `The segment ${quote(tag)} is out of place: a file is UNB, messages from UNH to UNT, and UNZ.`,
      );
    else if (tag === 'UNZ') this.close(elements);
    else if (partsOf(elements[2])[0] === 'GESMES') this.open = { reference: elements[1] ?? '', start: number };
    else throw new ParseError(`The message is EDIFACT of the type ${quote(elements[2] ?? '')}, not GESMES.`);
  }

  finish(last: number): void {
    if (!this.isClosed) throw new ParseError('The file is cut short: it has no trailer, UNZ.', last);
    if (!this.hasData && this.messages > 0)
      throw new ParseError(
        'The file is a GESMES/TS structure message or list, not data. Structures are loaded as SDMX-ML.',
      );
  }

  private begin(elements: string[], number: number): void {
    const [characters = ''] = partsOf(elements[1]);
    if (!CHARACTER_SETS.includes(characters))
      throw new ParseError(`The character set ${quote(characters)} is not read. Use UNOC, which is Latin-1.`);
    this.reference = elements[5] ?? '';
    const beyond = elements.slice(TEST_INDICATOR - 3).map((text) => text.trim());
    const indicator = elements[TEST_INDICATOR]?.trim() ?? '';
    if (indicator === '1') this.sink.markTest(number);
    else if (indicator !== '' && indicator !== '0')
      throw new ParseError(`The test indicator in UNB is ${quote(indicator)}, and must be 1 or absent.`);
    else if (beyond.includes('1'))
      throw new ParseError(
        'UNB ends in a 1 that is not in the place of the test indicator. Write ++++1 after the application, or nothing.',
      );
  }

  private readInMessage(elements: string[], number: number): void {
    const open = this.open!;
    if (open.message instanceof DataMessageReader) return open.message.read(elements, number);
    if (open.message) return;
    if (elements[0] !== 'BGM' || !['74', '73', 'DSL'].includes(elements[1] ?? ''))
      throw new ParseError('A data message must begin with BGM+74.');
    open.message = elements[1] === '74' ? new DataMessageReader(this.sink) : 'skipped';
    if (open.message === 'skipped')
      this.sink.findings.repair('structures', number, 'This message holds structures or a list, and is not read.');
    else this.hasData = true;
  }

  private closeMessage([, count = '', reference]: string[], segments: number): void {
    const { message, reference: own } = this.open!;
    if (message instanceof DataMessageReader) message.finish();
    checkTrailer('UNT', count, segments, 'segments', reference, own);
    this.open = undefined;
    this.messages++;
  }

  private close([, count = '', reference]: string[]): void {
    checkTrailer('UNZ', count, this.messages, 'messages', reference, this.reference!);
    this.isClosed = true;
  }
}

function checkTrailer(
  tag: string,
  count: string,
  counted: number,
  what: string,
  reference: string | undefined,
  own: string,
): void {
  if (!/^\d+$/.test(count) || Number(count) !== counted)
    throw new ParseError(
      `${tag} counts ${quote(count)} ${what}, and there are ${counted}: the file is cut short, or has been edited.`,
    );
  if (reference !== own)
    throw new ParseError(
      `${tag} closes ${quote(reference ?? '')}, but its header opened ${quote(own)}: parts of two files may be joined.`,
    );
}
