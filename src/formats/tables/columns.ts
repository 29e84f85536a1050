import type { DataSet } from '../../model/queries/message.js';
import type { Component } from '../../model/structures/structure.js';

/**
 * The columns that give each row's action and time in a delta or a history. They are written last, except for one that
 * the dialect has among its lead columns.
 */
export const CHANGE_COLUMNS = ['ACTION', 'VALID_FROM', 'VALID_TO'];

/** Returns the cells of `CHANGE_COLUMNS` for a data set. A Delete has its time under VALID_TO. */
export function changeCells({ action, time }: DataSet): string[] {
  const moment = time?.toISOString() ?? '';
  return action === 'Delete' ? [action, '', moment] : [action, moment, ''];
}

/** Keeps the first component of each id. A table of several dataflows has one column for a component they share. */
export function distinctComponents<T extends Component>(components: readonly T[]): T[] {
  return components.filter(({ id }, at) => components.findIndex((other) => other.id === id) === at);
}
