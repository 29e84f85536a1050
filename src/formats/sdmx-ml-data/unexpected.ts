import { ParseError } from '../../model/errors.js';
import { quote } from '../../model/text.js';

/** The error for an element that does not belong where it stands. No such element is skipped, as it might hold data. */
export function unexpectedElementError(name: string, line: number): ParseError {
  const advice = name === 'Comp' ? ' The gateway keeps one text for each attribute: send it as an XML attribute.' : '';
  return new ParseError(`The element ${quote(name)} does not belong here in an SDMX-ML data message.${advice}`, line);
}
