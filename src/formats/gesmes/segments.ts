/*
 * The syntax of EDIFACT: splits text into segments, elements and components. A question mark escapes the character
 * after it. So `FTX+ACM+++A?+B:C'` is one segment with the elements FTX, ACM, two empty ones and `A?+B:C`, and that
 * last element has the components "A+B" and "C".
 */

import { ParseError } from '../../model/errors.js';
import { citeLimit, type Limits } from '../../model/limits.js';
import { quote } from '../../model/text.js';

/** The UNA segment, which declares the separators. Only these standard ones are supported. */
export const SERVICE_STRING = "UNA:+.? '";

/** A segment may be this many times as long as the limit for one field, so that an array of 9,999 periods fits. */
const FIELDS_AT_LIMIT = 16;

/** Receives the elements of a segment, starting with its tag. The elements are still escaped. */
export type SegmentHandler = (elements: string[], segmentNumber: number) => void;

/**
 * Splits a file into segments while it streams in, and returns their number. UNA counts as segment 1, so in a file with
 * one segment on each line, a segment's number is its line number.
 */
export async function readSegments(
  text: AsyncIterable<string>,
  limits: Limits,
  onSegment: SegmentHandler,
): Promise<number> {
  let pending = '';
  let count = 0;
  try {
    for await (const chunk of text) {
      // Line breaks mean nothing. Senders wrap lines anywhere, even inside a number.
      pending += chunk.replace(/[\r\n]/g, '');
      if (count === 0 && pending.trimStart().startsWith('UNA')) {
        pending = pending.trimStart();
        if (pending.length < SERVICE_STRING.length) continue;
        if (!pending.startsWith(SERVICE_STRING))
          throw new ParseError(`The separators are ${quote(pending.slice(0, 9))}, and must be ${SERVICE_STRING}`);
        pending = pending.slice(SERVICE_STRING.length);
        count = 1;
      }
      const segments = split(pending, "'");
      pending = segments.pop()!;
      for (const segment of segments) {
        onSegment(split(segment.trimStart(), '+'), count + 1);
        count++;
      }
      if (pending.length > FIELDS_AT_LIMIT * limits['field-bytes'])
        throw new ParseError(`A segment is longer than ${FIELDS_AT_LIMIT} times ${citeLimit(limits, 'field-bytes')}.`);
    }
    // Old systems end a file with a control-Z.
    if (pending.replace('\x1a', '').trim() !== '') throw new ParseError('The file is cut short inside a segment.');
  } catch (error) {
    throw error instanceof ParseError && error.line === undefined ? new ParseError(error.message, count + 1) : error;
  }
  return count;
}

/** Splits an element into its components, and removes their escapes. */
export function splitComponents(element = ''): string[] {
  return element.includes('?') ? split(element, ':').map((text) => text.replace(/\?([^])/g, '$1')) : element.split(':');
}

/** Escapes the separators and the escape character in a text. */
export function escapeEdifact(text: string): string {
  return text.replace(/[?:+']/g, '?$&');
}

/** Splits at each separator that is not escaped, and keeps the escapes. */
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

/** The error for a segment that does not belong where it stands. No such segment is skipped, as it might hold data. */
export function misplacedSegmentError(tag = ''): ParseError {
  return new ParseError(`The segment ${quote(tag)} does not belong here in a GESMES/TS data message.`);
}
