import type { SaxesParser, SaxesTagPlain } from 'saxes';
import { ParseError } from '../../model/errors.js';
import { citeLimit, type Limits } from '../../model/limits.js';
import { printable } from '../../model/text.js';
import { RepeatedTag } from './repeated-tag.js';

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
  const { SaxesParser } = await import('saxes');
  const document = new XmlDocument(new SaxesParser(), handler, limits);
  try {
    for await (const piece of text) document.write(piece);
    document.end();
  } catch (error) {
    throw error instanceof ParseError && error.line === undefined
      ? new ParseError(error.message, document.line)
      : error;
  }
}

class XmlDocument {
  private depth = 0;
  private tagLine = 1;
  private content = '';
  private ending = false;
  /** In characters that the parser has been given. */
  private written = 0;
  private lastTagEnd = 0;
  private repeated: RepeatedTag | undefined;
  /** The line ends between repeated tags, which the parser never sees. */
  private bypassedLines = 0;

  constructor(
    private readonly parser: SaxesParser,
    private readonly handler: XmlHandler,
    private readonly limits: Limits,
  ) {
    parser.on('doctype', () => {
      throw new ParseError('The file has a DOCTYPE, which is never read. Take it out.');
    });
    parser.on('error', ({ message }) => {
      const fault = printable(message.replace(/^\d+:\d+: /, '').slice(0, 200));
      throw new ParseError(this.ending ? `The file is cut short (${fault}).` : `The XML is not well-formed: ${fault}`);
    });
    parser.on('opentagstart', () => (this.tagLine = this.line - (parser.column === 0 ? 1 : 0)));
    parser.on('opentag', (tag) => this.open(tag));
    parser.on('text', (part) => (this.content += part));
    parser.on('cdata', (part) => (this.content += part));
    parser.on('closetag', ({ name }) => {
      this.depth--;
      handler.close(localName(name), this.passTag());
    });
  }

  get line(): number {
    return this.parser.line + this.bypassedLines;
  }

  write(piece: string): void {
    for (let at = 0; at < piece.length;) {
      // Only right after a tag is it certain that what follows is not inside a comment or a value.
      if (this.lastTagEnd === this.written && this.depth > 0 && this.depth < this.limits.nesting)
        at = this.takeRepeats(piece, at);
      const end = (this.repeated && piece.indexOf('>', at) + 1) || piece.length;
      this.parser.write(piece.slice(at, end));
      this.checkLength((this.written += end - at));
      at = end;
    }
  }

  end(): void {
    this.ending = true;
    this.parser.close();
  }

  private takeRepeats(piece: string, at: number): number {
    const { repeated, handler } = this;
    for (let attributes; repeated && (attributes = repeated.match(piece, at)); at = repeated.end) {
      this.bypassedLines += repeated.lineEnds;
      handler.open(repeated.name, attributes, this.line);
      handler.close(repeated.name, '');
    }
    return at;
  }

  private open({ name, attributes, isSelfClosing }: SaxesTagPlain): void {
    this.passTag();
    if (++this.depth > this.limits.nesting)
      throw new ParseError(`Elements nest deeper than ${citeLimit(this.limits, 'nesting')}.`);
    if (isSelfClosing && !name.includes(':')) this.repeated = RepeatedTag.like(name, attributes);
    this.handler.open(localName(name), attributes, this.tagLine);
  }

  /** Returns the text before the tag that has just ended. */
  private passTag(): string {
    const { content } = this;
    this.checkLength(this.parser.position);
    [this.lastTagEnd, this.content] = [this.parser.position, ''];
    return content;
  }

  private checkLength(position: number): void {
    if (position - this.lastTagEnd <= this.limits['field-bytes']) return;
    throw new ParseError(`A tag or a text is longer than ${citeLimit(this.limits, 'field-bytes')}.`);
  }
}
