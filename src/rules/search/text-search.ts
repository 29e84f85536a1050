/*
 * Matches a search text against the ids and names of codes and artefacts. Case, accents, the order of the words and the
 * language of the name do not matter.
 *
 * Example: "osterr" matches a code whose German name is "Österreich".
 */

import type { Nameable } from '../../model/structures/artefact.js';

/** Replacements for the characters that Unicode normalisation does not reduce to a plain form. */
const PLAIN_LETTERS: Readonly<Record<string, string>> = {
  ß: 'ss',
  ø: 'o',
  ł: 'l',
  đ: 'd',
  ð: 'd',
  æ: 'ae',
  œ: 'oe',
  ı: 'i',
  ħ: 'h',
  ς: 'σ',
  '’': "'",
};
const MAX_TERMS = 10;

/** Returns a text in lower case and without accents. */
function foldText(text: string): string {
  return text
    .toLowerCase()
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/[ßøłđðæœıħς’]/g, (letter) => PLAIN_LETTERS[letter]!);
}

const foldedTexts = new WeakMap<object, string>();

/** A search text, split into terms. An item matches if its id and names together contain every term. */
export class TextSearch {
  readonly terms: readonly string[];

  constructor(text: string) {
    this.terms = foldText(text)
      .split(/[\s,]+/)
      .filter(Boolean)
      .slice(0, MAX_TERMS);
  }

  /** Returns some texts in folded form, one on each line. The result is cached by `owner`, which must never change. */
  static textOf(owner: object, texts: () => readonly string[]): string {
    return foldedTexts.get(owner) ?? foldedTexts.set(owner, foldText(texts().join('\n'))).get(owner)!;
  }

  /** Returns an item's id and its names in all languages, in folded form. */
  static textOfItem(item: Nameable): string {
    return TextSearch.textOf(item, () => [item.id, ...Object.values(item.name)]);
  }

  /**
   * Returns how well an item matches: 0 if its id or a name equals the search text, 1 if one starts with the text, and
   * 2 for any other match. Returns undefined if the item does not match.
   */
  rank(item: Nameable): number | undefined {
    const text = TextSearch.textOfItem(item);
    if (!this.terms.every((term) => text.includes(term))) return undefined;
    const phrase = this.terms.join(' ');
    const lines = text.split('\n');
    if (lines.includes(phrase)) return 0;
    return lines.some((line) => line.startsWith(phrase)) ? 1 : 2;
  }
}
