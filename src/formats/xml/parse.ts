import { SaxesParser } from 'saxes';
import { Unreadable } from '../../model/errors.js';
import { citeLimit, type Limits } from '../../model/limits.js';
import { printable } from '../../model/text.js';

export type XmlAttributes = Readonly<Record<string, string>>;

/** Hears of a document's elements, by their names without a prefix. */
export interface XmlHandler {
  open(name: string, attributes: XmlAttributes, line: number): void;
  /** `text` is what stands directly before the end tag. */
  close(name: string, text: string): void;
}

/** The name of a document's root, without its prefix, if the text begins like XML. */
export function rootOf(beginning: string): string | undefined {
  const body = beginning.replace(/<\?[^]*?(\?>|$)|<!--[^]*?(-->|$)/g, '');
  return /^\s*<(?:[\w.-]+:)?([\w.-]+)/.exec(body)?.[1];
}

export function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

/** Parses XML as it comes, within the limits. It never reads a DOCTYPE, and so never fetches or expands anything. */
export async function parseXml(
  text: AsyncIterable<string> | Iterable<string>,
  handler: XmlHandler,
  limits: Limits,
): Promise<void> {
  const parser = new SaxesParser();
  let [depth, line, lastTagEnd, written, content, ending] = [0, 1, 0, 0, '', false];
  const checkLength = (position: number): void => {
    if (position - lastTagEnd > limits['field-bytes'])
      throw new Unreadable(`A tag or a text is longer than ${citeLimit(limits, 'field-bytes')}.`);
  };
  parser.on('doctype', () => {
    throw new Unreadable('The file has a DOCTYPE, which is never read. Take it out.');
  });
  parser.on('error', ({ message }) => {
    const fault = printable(message.replace(/^\d+:\d+: /, '').slice(0, 200));
    throw new Unreadable(ending ? `The file is cut short (${fault}).` : `The XML is not well-formed: ${fault}`);
  });
  parser.on('opentagstart', () => (line = parser.line - (parser.column === 0 ? 1 : 0)));
  parser.on('opentag', ({ name, attributes }) => {
    checkLength(parser.position);
    if (++depth > limits.nesting) throw new Unreadable(`Elements nest deeper than ${citeLimit(limits, 'nesting')}.`);
    [lastTagEnd, content] = [parser.position, ''];
    handler.open(localName(name), attributes, line);
  });
  parser.on('text', (part) => (content += part));
  parser.on('cdata', (part) => (content += part));
  parser.on('closetag', ({ name }) => {
    checkLength(parser.position);
    depth--;
    handler.close(localName(name), content);
    [lastTagEnd, content] = [parser.position, ''];
  });
  try {
    for await (const piece of text) {
      parser.write(piece);
      checkLength((written += piece.length));
    }
    ending = true;
    line = parser.line;
    parser.close();
  } catch (error) {
    throw error instanceof Unreadable && error.line === undefined ? new Unreadable(error.message, parser.line) : error;
  }
}
