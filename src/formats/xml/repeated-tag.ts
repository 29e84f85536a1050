/*
 * The hot path of an XML import. Nearly all of a structure-specific message is empty elements with the same name and
 * the same attribute names, such as `<Obs TIME_PERIOD="2024-01" OBS_VALUE="1.5"/>`. One regular expression for that
 * shape is far cheaper than parsing each element. Whatever it does not match, such as a value with an entity, goes to
 * the parser as usual.
 */

/** The pattern of an attribute value that needs no decoding, and that is certainly well-formed. */
const PLAIN_VALUE = '"([^"<&\\x00-\\x1f\\ufffe\\uffff]{0,200})"';
const MAX_SHAPES = 64;

/** Matches empty elements that have the same name and attribute names as one that the parser has accepted. */
export class RepeatedTag {
  private static readonly cache = new Map<string, RepeatedTag>();

  private readonly pattern: RegExp;
  /** An object with every attribute name. Copying it gives all results the same shape, which V8 handles fastest. */
  private readonly blank: Readonly<Record<string, string>>;
  /** The position after the last match. */
  end = 0;
  /** The number of line ends, 0 or 1, that the last match had before its tag. */
  lineEnds = 0;

  private constructor(
    readonly name: string,
    private readonly attributeNames: readonly string[],
  ) {
    const attributes = attributeNames.map((attribute) => ` ${attribute}=${PLAIN_VALUE}`).join('');
    this.pattern = new RegExp(`(\\r?\\n)?[ \\t]{0,200}<${name}${attributes} ?/>`, 'y');
    this.blank = Object.fromEntries(attributeNames.map((attribute) => [attribute, '']));
  }

  /** Returns the matcher for elements of this shape, or undefined unless it has 2 to 40 attributes with plain names. */
  static forElement(name: string, attributes: Readonly<Record<string, string>>): RepeatedTag | undefined {
    const names = Object.keys(attributes);
    const shape = `${name} ${names.join(' ')}`;
    let tag = RepeatedTag.cache.get(shape);
    if (!tag && /^[A-Za-z]+( [A-Z][\w-]*){2,40}$/.test(shape)) {
      if (RepeatedTag.cache.size >= MAX_SHAPES) RepeatedTag.cache.clear();
      tag = new RepeatedTag(name, names);
      RepeatedTag.cache.set(shape, tag);
    }
    return tag;
  }

  /** Returns the attributes of the element at this position, or undefined if no element of this shape stands there. */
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
