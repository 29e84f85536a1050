import type { Action } from '../model/transmissions/sink.js';

/** The actions that insert or overwrite, in lower case. Data that name no action do the same. */
const REPLACING_ACTIONS = ['', 'a', 'append', 'm', 'merge', 'r', 'replace', 'i', 'information'];

/** Parses an SDMX action, written as a word or as its initial. Returns undefined if the standard has no such action. */
export function parseAction(text: string): Action | undefined {
  const word = text.trim().toLowerCase();
  if (word === 'd' || word === 'delete') return 'Delete';
  return REPLACING_ACTIONS.includes(word) ? 'Replace' : undefined;
}

/** The last sentence of an error message about an unknown action. */
export const ACTION_ADVICE = 'Use Append, Merge, Replace, Information or Delete, or its initial.';
