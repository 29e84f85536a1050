/*
 * A streaming XML parser: saxes, with the gateway's limits and one shortcut. Once saxes has accepted an empty element
 * such as the first line below, elements of the same shape that follow it directly are matched by a `RepeatedTag` and
 * never reach saxes. The handler cannot tell the difference.
 *
 *   <Obs TIME_PERIOD="2024-01" OBS_VALUE="1.5"/>
 *   <Obs TIME_PERIOD="2024-02" OBS_VALUE="1.6"/>
 */

import type { SaxesParser, SaxesTagPlain } from 'saxes';
import { ParseError } from '../../model/errors.js';
import { citeLimit, type Limits } from '../../model/limits.js';
import { toPrintable } from '../../model/text.js';
import { RepeatedTag } from './repeated-tag.js';

/** The attributes of an element, by their names as written, with any prefix. */
export type XmlAttributes = Readonly<Record<string, string>>;

/** Receives the start and the end of each element of a document. Element names have no prefix. */
export interface XmlHandler {
  open(name: string, attributes: XmlAttributes, line: number): void;
  /** `text` is the text between the previous tag and this end tag. */
  close(name: string, text: string): void;
}

/** Returns the name of the root element without its prefix, or undefined if the text does not begin like XML. */
export function rootOf(beginning: string): string | undefined {
  const body = beginning.replace(/<\?[^]*?(\?>|$)|<!--[^]*?(-->|$)/g, '');
  return /^\s*<(?:[\w.-]+:)?([\w.-]+)/.exec(body)?.[1];
}

/** Returns a name without its namespace prefix. */
export function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

/**
 * Parses XML while it streams in, and enforces the limits on nesting and length. A DOCTYPE is an error, so nothing is
 * ever fetched and no custom entity is expanded.
 */
export async function parseXml(
  text: AsyncIterable<string> | Iterable<string>,
  handler: XmlHandler,
  limits: Limits,
): Promise<void> {
  const { SaxesParser } = await import('saxes');
  const document = new XmlDocument(new SaxesParser(), handler, limits);
  try {
    for await (const chunk of text) document.write(chunk);
    document.end();
  } catch (error) {
    throw error instanceof ParseError && error.line === undefined
      ? new ParseError(error.message, document.line)
      : error;
  }
}

/** Feeds one document to saxes, and passes its events to the handler. */
class XmlDocument {
  private depth = 0;
  /** The line on which the current start tag begins. */
  private tagLine = 1;
  /** The text since the last tag. */
  private content = '';
  private isEnding = false;
  /** The number of characters that saxes has been given. */
  private written = 0;
  /** The position, among those characters, at which the last tag ended. */
  private lastTagEnd = 0;
  /** The shape of the last empty element, if it is one that can be matched without saxes. */
  private repeated: RepeatedTag | undefined;
  /** The number of line ends before repeated tags. saxes never sees them, so its line count lacks them. */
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
      const problem = toPrintable(message.replace(/^\d+:\d+: /, '').slice(0, 200));
      throw new ParseError(
        this.isEnding ? `The file is cut short (${problem}).` : `The XML is not well-formed: ${problem}`,
      );
    });
    // saxes reports a tag after the character that follows its name. If that is a line end, the tag began a line
    // earlier.
    parser.on('opentagstart', () => (this.tagLine = this.line - (parser.column === 0 ? 1 : 0)));
    parser.on('opentag', (tag) => this.open(tag));
    parser.on('text', (part) => (this.content += part));
    parser.on('cdata', (part) => (this.content += part));
    parser.on('closetag', ({ name }) => {
      this.depth--;
      handler.close(localName(name), this.endTag());
    });
  }

  get line(): number {
    return this.parser.line + this.bypassedLines;
  }

  write(chunk: string): void {
    for (let at = 0; at < chunk.length;) {
      // The shortcut is safe only right after a tag. Anywhere else, the text might be inside a comment or a value.
      if (this.lastTagEnd === this.written && this.depth > 0 && this.depth < this.limits.nesting)
        at = this.takeRepeats(chunk, at);
      // While a shape is known, saxes gets one tag at a time, so that the shortcut can be tried again after each.
      const end = (this.repeated && chunk.indexOf('>', at) + 1) || chunk.length;
      this.parser.write(chunk.slice(at, end));
      this.written += end - at;
      this.checkLength(this.written);
      at = end;
    }
  }

  end(): void {
    this.isEnding = true;
    this.parser.close();
  }

  /** Passes on each repeated tag from this position on. Returns the position after the last of them. */
  private takeRepeats(chunk: string, at: number): number {
    const { repeated, handler } = this;
    if (!repeated) return at;
    let attributes = repeated.match(chunk, at);
    while (attributes) {
      this.bypassedLines += repeated.lineEnds;
      handler.open(repeated.name, attributes, this.line);
      handler.close(repeated.name, '');
      at = repeated.end;
      attributes = repeated.match(chunk, at);
    }
    return at;
  }

  private open({ name, attributes, isSelfClosing }: SaxesTagPlain): void {
    this.endTag();
    this.depth++;
    if (this.depth > this.limits.nesting)
      throw new ParseError(`Elements nest deeper than ${citeLimit(this.limits, 'nesting')}.`);
    if (isSelfClosing && !name.includes(':')) this.repeated = RepeatedTag.forElement(name, attributes);
    this.handler.open(localName(name), attributes, this.tagLine);
  }

  /** Notes that a tag has just ended, and returns the text before that tag. */
  private endTag(): string {
    const { content } = this;
    this.checkLength(this.parser.position);
    this.lastTagEnd = this.parser.position;
    this.content = '';
    return content;
  }

  private checkLength(position: number): void {
    if (position - this.lastTagEnd <= this.limits['field-bytes']) return;
    throw new ParseError(`A tag or a text is longer than ${citeLimit(this.limits, 'field-bytes')}.`);
  }
}
