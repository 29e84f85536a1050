import { XMLParser } from 'fast-xml-parser';

type Parsed = Readonly<Record<string, unknown>>;

const ENTITIES: Readonly<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

/** An element of a structure message. Names have no prefix. */
export class Node {
  private constructor(
    readonly name: string,
    private readonly parsed: Parsed,
  ) {}

  /** The root of a document that is known to be well-formed and to have no DOCTYPE. */
  static parse(xml: string): Node {
    const parser = new XMLParser({
      preserveOrder: true,
      ignoreAttributes: false,
      attributeNamePrefix: '@',
      removeNSPrefix: true,
      ignoreDeclaration: true,
      ignorePiTags: true,
      // Codes are text: 0000 is not 0.
      parseTagValue: false,
      trimValues: false,
      maxNestedTags: Infinity,
      // The parser's own decoder leaves character references alone unless it may also decode HTML.
      entityDecoder: {
        decode,
        reset: ignore,
        setExternalEntities: ignore,
        addInputEntities: ignore,
        setXmlVersion: ignore,
      },
    });
    return new Node('', { '': parser.parse(xml) as unknown }).children()[0]!;
  }

  get text(): string {
    return this.content
      .map((part) => (part['#text'] as string | undefined) ?? '')
      .join('')
      .trim();
  }

  attribute(name: string): string | undefined {
    return (this.parsed[':@'] as Readonly<Record<string, string>> | undefined)?.[`@${name}`];
  }

  /** The elements directly inside that have one of these names, or all of them. */
  children(...names: string[]): Node[] {
    return this.content
      .map(
        (part) =>
          new Node(
            Object.keys(part).find((key) => key !== ':@')!,
            part,
          ),
      )
      .filter(({ name }) => name !== '#text' && (names.length === 0 || names.includes(name)));
  }

  /** The first element at the end of a path of names. */
  child(name: string, ...further: string[]): Node | undefined {
    const [first] = this.children(name);
    return further.length > 0 ? first?.child(further[0]!, ...further.slice(1)) : first;
  }

  private get content(): readonly Parsed[] {
    return this.parsed[this.name] as readonly Parsed[];
  }
}

function ignore(): void {}

function decode(text: string): string {
  return text.replace(
    /&(?:#x([0-9a-fA-F]+)|#(\d+)|(amp|lt|gt|quot|apos));/g,
    (_, hex?: string, decimal?: string, name?: string) =>
      name ? ENTITIES[name]! : String.fromCodePoint(hex ? parseInt(hex, 16) : Number(decimal)),
  );
}
