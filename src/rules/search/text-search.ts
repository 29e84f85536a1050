import type { Nameable } from '../../model/structures/artefact.js';

const LETTERS: Readonly<Record<string, string>> = {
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

/** A text without case and accents. */
export function folded(text: string): string {
  return text
    .toLowerCase()
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/[ßøłđðæœıħς’]/g, (letter) => LETTERS[letter]!);
}

const haystacks = new WeakMap<object, string>();

/** What someone has typed. Something fits if it has all the words, in any order and in any language. */
export class TextSearch {
  readonly terms: readonly string[];

  constructor(text: string) {
    this.terms = folded(text)
      .split(/[\s,]+/)
      .filter(Boolean)
      .slice(0, MAX_TERMS);
  }

  /** The folded texts of something that never changes. */
  static textOf(owner: object, texts: () => readonly string[]): string {
    return haystacks.get(owner) ?? haystacks.set(owner, folded(texts().join('\n'))).get(owner)!;
  }

  static textOfItem(item: Nameable): string {
    return TextSearch.textOf(item, () => [item.id, ...Object.values(item.name)]);
  }

  /** Lower is better: the very code or name, then one that begins so, then the rest. Undefined if it does not fit. */
  rank(item: Nameable): number | undefined {
    const text = TextSearch.textOfItem(item);
    if (!this.terms.every((term) => text.includes(term))) return undefined;
    const [whole, lines] = [this.terms.join(' '), text.split('\n')];
    return lines.includes(whole) ? 0 : lines.some((line) => line.startsWith(whole)) ? 1 : 2;
  }
}
