/*
 * A JSON parser for large data messages. `JSON.parse` would build the whole file as a tree, and knows no lines. This
 * parser skips the objects under certain names, and parses their members later, one at a time. With "series" as such a
 * name, the text `{"action":"Replace","series":{"0:0":{…},"0:1":{…}}}` gives an object whose `series` is a
 * `DeferredObject`.
 */

import { createScanner, type JSONScanner } from 'jsonc-parser';
import { parseValue } from '../../model/data/value.js';
import { ParseError } from '../../model/errors.js';
import { citeLimit, type Limits } from '../../model/limits.js';
import { quote } from '../../model/text.js';

/** The kinds of token in jsonc-parser. It declares them as a const enum, which cannot be imported. */
const TOKEN = {
  openObject: 1,
  closeObject: 2,
  openList: 3,
  closeList: 4,
  comma: 5,
  colon: 6,
  null: 7,
  true: 8,
  false: 9,
  string: 10,
  number: 11,
  lineBreak: 14,
  space: 15,
  end: 17,
};

/** A JSON object that has not been parsed yet. Its members are parsed one at a time, when they are asked for. */
export class DeferredObject {
  constructor(private readonly createParser: () => JsonParser) {}

  /** Parses and yields each member. A name that occurs twice is yielded twice. */
  members(): Iterable<JsonMember> {
    return this.createParser().parseMembers(0);
  }
}

/** One member of a JSON object, with the line on which its name stands. */
export type JsonMember = readonly [name: string, value: unknown, line: number];

/**
 * Parses JSON, and returns each object under one of `deferredNames` as a `DeferredObject`. Unlike `JSON.parse`, it
 * gives errors a line, and rejects two different values for one name. A number that does not fit into a double is
 * returned as text, so that it cannot silently become zero.
 */
export function parseJson(text: string, deferredNames: readonly string[], limits: Limits): unknown {
  const parser = new JsonParser(text, 1, deferredNames, limits);
  const value = parser.parseValue(0);
  parser.expect(TOKEN.end, 'the end of the file');
  return value;
}

/** A recursive-descent parser over the tokens of jsonc-parser's scanner. `depth` is the current level of nesting. */
class JsonParser {
  private readonly scanner: JSONScanner;
  private token = 0;

  constructor(
    private readonly text: string,
    private readonly firstLine: number,
    private readonly deferredNames: readonly string[],
    private readonly limits: Limits,
  ) {
    this.scanner = createScanner(text, false);
    this.advance();
  }

  parseValue(depth: number): unknown {
    const { token } = this;
    if (token === TOKEN.openObject) return this.parseObject(depth);
    if (token === TOKEN.openList) return this.parseList(depth);
    if (token < TOKEN.null || token > TOKEN.number) throw this.syntaxError('a value');
    const text = this.scanner.getTokenValue();
    this.advance();
    if (token === TOKEN.number) return parseValue(text) ?? text;
    if (token === TOKEN.string) return text;
    return token === TOKEN.null ? null : token === TOKEN.true;
  }

  *parseMembers(depth: number): Generator<JsonMember> {
    this.open(depth);
    for (let more = this.token !== TOKEN.closeObject; more; more = this.take(TOKEN.comma)) {
      const name = this.scanner.getTokenValue();
      const line = this.line;
      this.expect(TOKEN.string, 'a name in double quotes');
      this.expect(TOKEN.colon, 'a colon');
      const isDeferred = this.token === TOKEN.openObject && this.deferredNames.includes(name);
      yield [name, isDeferred ? this.defer(depth + 1) : this.parseValue(depth + 1), line];
    }
    this.expect(TOKEN.closeObject, 'a comma or }');
  }

  expect(token: number, what: string): void {
    if (!this.take(token)) throw this.syntaxError(what);
  }

  private get line(): number {
    return this.firstLine + this.scanner.getTokenStartLine();
  }

  private parseObject(depth: number): object {
    const object = Object.create(null) as Record<string, unknown>;
    for (const [name, value, line] of this.parseMembers(depth)) {
      if (name in object && object[name] !== value)
        throw new ParseError(`The name ${quote(name)} has two values in one object. Keep one.`, line);
      object[name] = value;
    }
    return object;
  }

  private parseList(depth: number): unknown[] {
    const list: unknown[] = [];
    this.open(depth);
    for (let more = this.token !== TOKEN.closeList; more; more = this.take(TOKEN.comma))
      list.push(this.parseValue(depth + 1));
    this.expect(TOKEN.closeList, 'a comma or ]');
    return list;
  }

  /** Skips the object that starts here, and keeps its text for later. */
  private defer(outerDepth: number): DeferredObject {
    const start = this.scanner.getTokenOffset();
    const line = this.line;
    let depth = outerDepth;
    do {
      if (this.token === TOKEN.end) throw this.syntaxError('}');
      if (this.token === TOKEN.openObject || this.token === TOKEN.openList) this.open(depth++);
      else {
        if (this.token === TOKEN.closeObject || this.token === TOKEN.closeList) depth--;
        this.advance();
      }
    } while (depth > outerDepth);
    const text = this.text.slice(start, this.scanner.getTokenOffset());
    return new DeferredObject(() => new JsonParser(text, line, this.deferredNames, this.limits));
  }

  /** Steps over an opening bracket or brace, and checks the limit on nesting. */
  private open(depth: number): void {
    if (depth >= this.limits.nesting)
      throw new ParseError(`The JSON nests deeper than ${citeLimit(this.limits, 'nesting')}.`, this.line);
    this.advance();
  }

  /** Steps over the current token if it is of this kind, and returns whether it was. */
  private take(token: number): boolean {
    if (this.token !== token) return false;
    this.advance();
    return true;
  }

  private advance(): void {
    const { scanner } = this;
    do this.token = scanner.scan();
    while (this.token === TOKEN.space || this.token === TOKEN.lineBreak);
    if (scanner.getTokenLength() > this.limits['field-bytes'])
      throw new ParseError(`A text is longer than ${citeLimit(this.limits, 'field-bytes')}.`, this.line);
    if (Number(scanner.getTokenError()) !== 0) throw this.syntaxError('a whole text or number');
  }

  private syntaxError(expected: string): ParseError {
    const start = this.scanner.getTokenOffset();
    const found = this.text.slice(start, start + this.scanner.getTokenLength());
    return new ParseError(
      this.scanner.getPosition() >= this.text.length
        ? `The file is cut short: ${expected} should follow.`
        : `The JSON is not well-formed: it has ${quote(found)} where ${expected} should be.`,
      this.line,
    );
  }
}
