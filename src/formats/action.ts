import type { Action } from '../model/transmissions/sink.js';

const REPLACING = ['', 'a', 'append', 'm', 'merge', 'r', 'replace', 'i', 'information'];

/** Reads an action as any format spells it: a word or its initial. Undefined if it is none of the standard's. */
export function parseAction(text: string): Action | undefined {
  const word = text.trim().toLowerCase();
  if (word === 'd' || word === 'delete') return 'Delete';
  return REPLACING.includes(word) ? 'Replace' : undefined;
}

export const ACTION_ADVICE = 'Use Append, Merge, Replace, Information or Delete, or its initial.';
