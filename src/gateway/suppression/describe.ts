import type { Audience } from '../../rules/suppression/audience.js';
import type { RouteTerm } from '../../rules/suppression/audit.js';
import type { Cell } from '../../rules/suppression/cell.js';

/** A message names at most this many cells in one list. The audit has them all. */
const MAX_NAMED = 25;

/** Names a cell by its key. Its flow and its period are added where they differ from those of `subject`. */
export function describeCell({ node, period }: Cell, subject: Cell): string {
  const flow = node.flow === subject.node.flow ? '' : `${node.flow.identity.id}.`;
  return `${flow}${node.key.text}${period.equals(subject.period) ? '' : ` for ${period.text}`}`;
}

/** Names an audience, as the subject of a sentence. */
export function describeAudience({ name, areas }: Audience): string {
  if (areas.length > 0) return `The reporter of ${areas.join(' and ')}`;
  return name === 'public' ? 'The public' : 'Consumers';
}

/** Joins some names with commas, and says how many more there are if the list is long. */
export function describeList(names: readonly string[]): string {
  const more = names.length > MAX_NAMED ? ` and ${names.length - MAX_NAMED} more` : '';
  return `${names.slice(0, MAX_NAMED).join(', ')}${more}`;
}

/** Describes a route: "as A - I - J" where it is a plain sum, and "from A, I, J" where it is not. */
export function describeRoute(route: readonly RouteTerm[], name: (cell: Cell) => string): string {
  if (route.length === 0) return 'from other served values';
  if (route.length > MAX_NAMED || route.some(({ factor }) => factor === undefined))
    return `from ${describeList(route.map(({ cell }) => name(cell)))}`;
  const terms = route.map(({ cell, factor }) => {
    const size = Math.abs(factor!);
    return `${factor! < 0 ? '-' : '+'} ${size === 1 ? '' : `${size} * `}${name(cell)}`;
  });
  return `as ${terms.join(' ').replace(/^\+ /, '')}`;
}
