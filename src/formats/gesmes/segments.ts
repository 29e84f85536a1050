import { ParseError } from '../../model/errors.js';
import { citeLimit, type Limits } from '../../model/limits.js';
import { quote } from '../../model/text.js';

export const SERVICE_STRING = "UNA:+.? '";

/** An array of 9,999 periods is the longest segment that there is. */
const FIELDS_AT_LIMIT = 16;

/** Takes a segment's elements, the first being its tag. They still have their release characters. */
export type SegmentHandler = (elements: string[], number: number) => void;

/** Cuts an interchange into segments as it comes. UNA is the first, so the numbers are the lines where each has its own. */
export async function readSegments(
  text: AsyncIterable<string>,
  limits: Limits,
  onSegment: SegmentHandler,
): Promise<number> {
  let [pending, number] = ['', 0];
  try {
    for await (const piece of text) {
      // A line may be broken anywhere, even inside a number.
      pending += piece.replace(/[\r\n]/g, '');
      if (number === 0 && pending.trimStart().startsWith('UNA')) {
        if ((pending = pending.trimStart()).length < SERVICE_STRING.length) continue;
        if (!pending.startsWith(SERVICE_STRING))
          throw new ParseError(`The separators are ${quote(pending.slice(0, 9))}, and must be ${SERVICE_STRING}`);
        [pending, number] = [pending.slice(SERVICE_STRING.length), 1];
      }
      const segments = split(pending, "'");
      pending = segments.pop()!;
      for (const segment of segments) {
        onSegment(split(segment.trimStart(), '+'), number + 1);
        number++;
      }
      if (pending.length > FIELDS_AT_LIMIT * limits['field-bytes'])
        throw new ParseError(`A segment is longer than ${FIELDS_AT_LIMIT} times ${citeLimit(limits, 'field-bytes')}.`);
    }
    // Old systems end a file with a control-Z.
    if (pending.replace('\x1a', '').trim() !== '') throw new ParseError('The file is cut short inside a segment.');
  } catch (error) {
    throw error instanceof ParseError && error.line === undefined ? new ParseError(error.message, number + 1) : error;
  }
  return number;
}

/** The components of an element, as plain text. */
export function partsOf(element = ''): string[] {
  return element.includes('?') ? split(element, ':').map((text) => text.replace(/\?([^])/g, '$1')) : element.split(':');
}

export function escapeEdifact(text: string): string {
  return text.replace(/[?:+']/g, '?$&');
}

function split(text: string, separator: string): string[] {
  if (!text.includes('?')) return text.split(separator);
  const parts: string[] = [];
  let start = 0;
  for (let at = 0; at < text.length; at++) {
    if (text[at] === '?') at++;
    else if (text[at] === separator) {
      parts.push(text.slice(start, at));
      start = at + 1;
    }
  }
  return [...parts, text.slice(start)];
}

/** A segment that is passed over might hold data, so none is. */
export function misplaced(tag = ''): ParseError {
  return new ParseError(`The segment ${quote(tag)} does not belong here in a GESMES/TS data message.`);
}
