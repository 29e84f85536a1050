import type { DataSet } from '../../model/queries/message.js';
import type { Component } from '../../model/structures/structure.js';

/** The columns that tell of changes. Those that a dialect has no place for come last. */
export const CHANGE_COLUMNS = ['ACTION', 'VALID_FROM', 'VALID_TO'];

/** The cells of those columns. */
export function changeCells({ action, time }: DataSet): string[] {
  const moment = time?.toISOString() ?? '';
  return action === 'Delete' ? [action, '', moment] : [action, moment, ''];
}

/** The first of each id. */
export function distinctComponents<T extends Component>(components: readonly T[]): T[] {
  return components.filter(({ id }, at) => components.findIndex((other) => other.id === id) === at);
}
