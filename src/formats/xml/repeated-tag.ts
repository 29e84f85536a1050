/** A value that needs no decoding, and that no rule of XML can object to. */
const PLAIN_VALUE = '"([^"<&\\x00-\\x1f\\ufffe\\uffff]{0,200})"';
const MAX_SHAPES = 64;

/**
 * Matches an empty element with the same names as one that the parser has accepted. This is the hot path of an import:
 * nearly all of a structure-specific message is such elements, and a match is far cheaper than parsing one.
 */
export class RepeatedTag {
  private static readonly known = new Map<string, RepeatedTag>();

  private readonly pattern: RegExp;
  private readonly blank: Readonly<Record<string, string>>;
  /** Of the last match: where it ends, and how many line ends came before the tag. */
  end = 0;
  lineEnds = 0;

  private constructor(
    readonly name: string,
    private readonly attributeNames: readonly string[],
  ) {
    const attributes = attributeNames.map((attribute) => ` ${attribute}=${PLAIN_VALUE}`).join('');
    this.pattern = new RegExp(`(\\r?\\n)?[ \\t]{0,200}<${name}${attributes} ?/>`, 'y');
    this.blank = Object.fromEntries(attributeNames.map((attribute) => [attribute, '']));
  }

  static like(name: string, attributes: Readonly<Record<string, string>>): RepeatedTag | undefined {
    const names = Object.keys(attributes);
    const shape = `${name} ${names.join(' ')}`;
    let tag = RepeatedTag.known.get(shape);
    if (!tag && /^[A-Za-z]+( [A-Z][\w-]*){2,40}$/.test(shape)) {
      if (RepeatedTag.known.size >= MAX_SHAPES) RepeatedTag.known.clear();
      RepeatedTag.known.set(shape, (tag = new RepeatedTag(name, names)));
    }
    return tag;
  }

  /** The attributes of the element that stands at a position, if it is such a one. */
  match(text: string, position: number): Readonly<Record<string, string>> | undefined {
    const { pattern, attributeNames } = this;
    pattern.lastIndex = position;
    const found = pattern.exec(text);
    if (!found) return undefined;
    const attributes = { ...this.blank };
    for (let at = 0; at < attributeNames.length; at++) attributes[attributeNames[at]!] = found[at + 2]!;
    this.end = pattern.lastIndex;
    this.lineEnds = found[1] ? 1 : 0;
    return attributes;
  }
}
