import type { LocalisedText } from './artefact.js';

/** The language tags that a caller prefers, the best first. An empty list accepts every language. */
export type Languages = readonly string[];

/**
 * Picks the language of a text that suits a caller best. For each preferred tag an exact match comes first, and then a
 * match of the primary language, so `de` serves a caller who asks for `de-AT`. If no tag matches, the result is
 * English, or else the text's first language.
 */
export function pickLanguage(texts: LocalisedText, preferred: Languages = []): string | undefined {
  const available = Object.keys(texts);
  if (available.length < 2) return available[0];
  const primaryLanguageOf = (tag: string): string => tag.toLowerCase().split('-')[0]!;
  for (const tag of [...preferred, 'en']) {
    const found =
      available.find((candidate) => candidate.toLowerCase() === tag.toLowerCase()) ??
      available.find((candidate) => primaryLanguageOf(candidate) === primaryLanguageOf(tag));
    if (found) return found;
  }
  return available[0];
}

/** Returns a text in the language that suits a caller best. */
export function localise(texts: LocalisedText, preferred?: Languages): string {
  return texts[pickLanguage(texts, preferred) ?? ''] ?? '';
}
