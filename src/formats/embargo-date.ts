import { parseTime } from '../model/data/frankfurt-time.js';
import { ParseError } from '../model/errors.js';
import { quote } from '../model/text.js';
import { EMBARGO_ADVICE } from '../model/transmissions/embargo.js';

/** Parses the EmbargoDate of a message's header. It throws unless the text is a time, so that no embargo is lost. */
export function parseEmbargoDate(text: string, line?: number): Date {
  // XML Schema lets 24:00:00 stand for the midnight that ends a day.
  const lastSecond = text.replace(/T24:00:00/, 'T23:59:59');
  const time = parseTime(lastSecond);
  if (!time) throw new ParseError(`EmbargoDate ${quote(text)} is not a time. ${EMBARGO_ADVICE}`, line);
  return lastSecond === text ? time : new Date(time.getTime() + 1000);
}
