import { createScanner, type JSONScanner } from 'jsonc-parser';
import { ParseError } from '../../model/errors.js';
import { citeLimit, type Limits } from '../../model/limits.js';
import { quote } from '../../model/text.js';
import { parseValue } from '../../model/data/value.js';

/** The scanner's kinds of token. Its own names for them are a const enum, which cannot be imported. */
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

/** An object that is only parsed when its members are asked for, one at a time. */
export class Deferred {
  constructor(private readonly parser: () => Parser) {}

  /** A name that is there twice comes twice. */
  members(): Iterable<JsonMember> {
    return this.parser().members(0);
  }
}

export type JsonMember = readonly [name: string, value: unknown, line: number];

/**
 * Parses JSON, and leaves the objects under some names for later, so that a large file is never a tree in memory.
 * Unlike `JSON.parse` it knows lines, refuses two values for one name, and gives a number that would underflow as text.
 */
export function parseJson(text: string, deferredNames: readonly string[], limits: Limits): unknown {
  const parser = new Parser(text, 1, deferredNames, limits);
  const value = parser.value(0);
  parser.expect(TOKEN.end, 'the end of the file');
  return value;
}

class Parser {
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

  value(depth: number): unknown {
    const { token } = this;
    if (token === TOKEN.openObject) return this.object(depth);
    if (token === TOKEN.openList) return this.list(depth);
    if (token < TOKEN.null || token > TOKEN.number) throw this.wrong('a value');
    const text = this.scanner.getTokenValue();
    this.advance();
    if (token === TOKEN.number) return parseValue(text) ?? text;
    return token === TOKEN.string ? text : token === TOKEN.null ? null : token === TOKEN.true;
  }

  *members(depth: number): Generator<JsonMember> {
    this.open(depth);
    for (let more = this.token !== TOKEN.closeObject; more; more = this.take(TOKEN.comma)) {
      const [name, line] = [this.scanner.getTokenValue(), this.line];
      this.expect(TOKEN.string, 'a name in double quotes');
      this.expect(TOKEN.colon, 'a colon');
      const isDeferred = this.token === TOKEN.openObject && this.deferredNames.includes(name);
      yield [name, isDeferred ? this.defer(depth + 1) : this.value(depth + 1), line];
    }
    this.expect(TOKEN.closeObject, 'a comma or }');
  }

  expect(token: number, what: string): void {
    if (!this.take(token)) throw this.wrong(what);
  }

  private get line(): number {
    return this.firstLine + this.scanner.getTokenStartLine();
  }

  private object(depth: number): object {
    const object = Object.create(null) as Record<string, unknown>;
    for (const [name, value, line] of this.members(depth)) {
      if (name in object && object[name] !== value)
        throw new ParseError(`The name ${quote(name)} has two values in one object. Keep one.`, line);
      object[name] = value;
    }
    return object;
  }

  private list(depth: number): unknown[] {
    const list: unknown[] = [];
    this.open(depth);
    for (let more = this.token !== TOKEN.closeList; more; more = this.take(TOKEN.comma))
      list.push(this.value(depth + 1));
    this.expect(TOKEN.closeList, 'a comma or ]');
    return list;
  }

  private defer(outer: number): Deferred {
    const [start, line] = [this.scanner.getTokenOffset(), this.line];
    let depth = outer;
    do {
      if (this.token === TOKEN.end) throw this.wrong('}');
      if (this.token === TOKEN.openObject || this.token === TOKEN.openList) this.open(depth++);
      else {
        if (this.token === TOKEN.closeObject || this.token === TOKEN.closeList) depth--;
        this.advance();
      }
    } while (depth > outer);
    const text = this.text.slice(start, this.scanner.getTokenOffset());
    return new Deferred(() => new Parser(text, line, this.deferredNames, this.limits));
  }

  private open(depth: number): void {
    if (depth >= this.limits.nesting)
      throw new ParseError(`The JSON nests deeper than ${citeLimit(this.limits, 'nesting')}.`, this.line);
    this.advance();
  }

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
    if (Number(scanner.getTokenError()) !== 0) throw this.wrong('a whole text or number');
  }

  private wrong(expected: string): ParseError {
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
