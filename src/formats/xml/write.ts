const ESCAPES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  // A parser would turn these into spaces or line feeds.
  '\t': '&#9;',
  '\n': '&#10;',
  '\r': '&#13;',
};

export const XML_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';

/** Text as it may stand in an element or an attribute. */
export function escape(text: string): string {
  return text.replace(/[&<>"\t\n\r]/g, (character) => ESCAPES[character]!);
}

/** Each pair as ` name="value"`. Those without a value are left out. */
export function attributeList(pairs: Iterable<readonly [string, string | undefined]>): string {
  let list = '';
  for (const [name, value] of pairs) if (value !== undefined) list += ` ${name}="${escape(value)}"`;
  return list;
}

/** An element round content that is already XML. */
export function element(
  name: string,
  attributes: Readonly<Record<string, string | undefined>>,
  ...content: (string | readonly string[])[]
): string {
  const [start, inner] = [`<${name}${attributeList(Object.entries(attributes))}`, content.flat().join('')];
  return inner === '' ? `${start}/>` : `${start}>${inner}</${name}>`;
}

/** An element round other elements, or nothing if there are none. */
export function wrapper(name: string, content: readonly string[]): string {
  return content.length === 0 ? '' : element(name, {}, content);
}

/** An element round a text, or nothing if there is none. */
export function textElement(name: string, text: string | undefined): string {
  return text === undefined ? '' : element(name, {}, escape(text));
}
