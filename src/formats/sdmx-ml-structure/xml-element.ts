import { XMLParser } from 'fast-xml-parser';

/**
 * An element or a text as fast-xml-parser gives it: the content under the element's name, and attributes under `:@`.
 */
type ParsedElement = Readonly<Record<string, unknown>>;

const ENTITIES: Readonly<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

/** An element of a structure message, which is held in memory as a tree. Names have no namespace prefix. */
export class XmlElement {
  private constructor(
    readonly name: string,
    private readonly parsed: ParsedElement,
  ) {}

  /** Parses a document and returns its root. The caller must have checked that it is well-formed and has no DOCTYPE. */
  static parse(xml: string): XmlElement {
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
      // The parser's own decoder handles character references only if HTML entities are turned on too.
      entityDecoder: {
        decode: decodeEntities,
        reset: ignore,
        setExternalEntities: ignore,
        addInputEntities: ignore,
        setXmlVersion: ignore,
      },
    });
    return new XmlElement('', { '': parser.parse(xml) as unknown }).children()[0]!;
  }

  /** The text directly inside the element, trimmed. */
  get text(): string {
    return this.content
      .map((part) => (part['#text'] as string | undefined) ?? '')
      .join('')
      .trim();
  }

  attribute(name: string): string | undefined {
    return (this.parsed[':@'] as Readonly<Record<string, string>> | undefined)?.[`@${name}`];
  }

  /** Returns the child elements that have one of these names, or all child elements if no name is given. */
  children(...names: string[]): XmlElement[] {
    return this.content
      .map(
        (part) =>
          new XmlElement(
            Object.keys(part).find((key) => key !== ':@')!,
            part,
          ),
      )
      .filter(({ name }) => name !== '#text' && (names.length === 0 || names.includes(name)));
  }

  /** Returns the first child with this name. Further names lead further down, each to the first such child. */
  child(name: string, ...further: string[]): XmlElement | undefined {
    const [first] = this.children(name);
    return further.length > 0 ? first?.child(further[0]!, ...further.slice(1)) : first;
  }

  private get content(): readonly ParsedElement[] {
    return this.parsed[this.name] as readonly ParsedElement[];
  }
}

function ignore(): void {}

function decodeEntities(text: string): string {
  return text.replace(
    /&(?:#x([0-9a-fA-F]+)|#(\d+)|(amp|lt|gt|quot|apos));/g,
    (_, hex?: string, decimal?: string, name?: string) =>
      name ? ENTITIES[name]! : String.fromCodePoint(hex ? parseInt(hex, 16) : Number(decimal)),
  );
}
