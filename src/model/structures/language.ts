import type { Texts } from './artefact.js';

/** Language tags, the most wanted first. With none, a reader takes every language that there is. */
export type Languages = readonly string[];

/** The language of a text that suits a reader best. `de` serves one who asks for `de-AT`, and English is the fallback. */
export function bestLanguage(texts: Texts, wanted: Languages = []): string | undefined {
  const own = Object.keys(texts);
  if (own.length < 2) return own[0];
  const base = (tag: string): string => tag.toLowerCase().split('-')[0]!;
  for (const tag of [...wanted, 'en']) {
    const found =
      own.find((one) => one.toLowerCase() === tag.toLowerCase()) ?? own.find((one) => base(one) === base(tag));
    if (found) return found;
  }
  return own[0];
}

export function localised(texts: Texts, wanted?: Languages): string {
  return texts[bestLanguage(texts, wanted) ?? ''] ?? '';
}
