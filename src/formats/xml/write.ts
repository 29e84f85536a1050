const ESCAPES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  // In an attribute, a parser would turn these three into spaces. In text, it would turn a return into a line feed.
  '\t': '&#9;',
  '\n': '&#10;',
  '\r': '&#13;',
};

/** The first line of every XML document that the gateway writes. */
export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';

/** Escapes text for use inside an element or an attribute value. */
export function escape(text: string): string {
  return text.replace(/[&<>"\t\n\r]/g, (character) => ESCAPES[character]!);
}

/** Formats each pair as ` name="value"`. A pair whose value is undefined is left out. */
export function attributeList(pairs: Iterable<readonly [string, string | undefined]>): string {
  let list = '';
  for (const [name, value] of pairs) if (value !== undefined) list += ` ${name}="${escape(value)}"`;
  return list;
}

/** Formats an element. Its attribute values are escaped here, but its content must already be XML. */
export function element(
  name: string,
  attributes: Readonly<Record<string, string | undefined>>,
  ...content: (string | readonly string[])[]
): string {
  const start = `<${name}${attributeList(Object.entries(attributes))}`;
  const inner = content.flat().join('');
  return inner === '' ? `${start}/>` : `${start}>${inner}</${name}>`;
}

/** Formats an element around other elements, or returns the empty string if there are none. */
export function optionalElement(name: string, content: readonly string[]): string {
  return content.length === 0 ? '' : element(name, {}, content);
}

/** Formats an element that holds a text, or returns the empty string if the text is undefined. */
export function textElement(name: string, text: string | undefined): string {
  return text === undefined ? '' : element(name, {}, escape(text));
}
