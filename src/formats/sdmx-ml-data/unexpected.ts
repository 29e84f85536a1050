import { ParseError } from '../../model/errors.js';
import { quote } from '../../model/text.js';

/** An element that is passed over might hold data, so none is. */
export function unexpected(name: string, line: number): ParseError {
  const advice = name === 'Comp' ? ' The gateway keeps one text for each attribute: send it as an XML attribute.' : '';
  return new ParseError(`The element ${quote(name)} does not belong here in an SDMX-ML data message.${advice}`, line);
}
