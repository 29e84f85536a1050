import type { Change, Line, Point } from './message.js';

/** What one commit did to a value that was there before it. */
export interface Revision {
  readonly time: string;
  readonly before: Point;
  /** Absent if it was deleted. */
  readonly after?: Point;
}

export interface Vintage {
  readonly time: string;
  readonly points: readonly Point[];
}

/** Plays the history of one series. It gives every revision, and the last few states that differ from the one before. */
export function play(
  changes: readonly Change[],
  kept: number,
): { vintages: Vintage[]; count: number; revisions: Revision[] } {
  const state = new Map<string, Point>();
  const [vintages, revisions, times] = [[] as Vintage[], [] as Revision[], new Set<string>()];
  for (const { isDelete, time, lines } of changes) {
    const [{ points, attributes }] = lines as [Line];
    // A Delete that names attributes takes only those, and one that names nothing takes the series.
    const listed = !isDelete
      ? points
      : points.length + attributes.length === 0
        ? [...state.values()]
        : points.filter((point) => point.attributes.length === 0);
    if (listed.length === 0) continue;
    for (const point of listed) {
      const before = state.get(point.period);
      if (before && (isDelete || before.value !== point.value))
        revisions.push({ time, before, after: isDelete ? undefined : point });
      if (isDelete) state.delete(point.period);
      else state.set(point.period, point);
    }
    if (times.has(time)) vintages.pop();
    times.add(time);
    if (vintages.push({ time, points: [...state.values()] }) > kept) vintages.shift();
  }
  const inOrder = ({ time, points }: Vintage): Vintage => ({ time, points: points.toSorted((a, b) => a.end - b.end) });
  return { vintages: vintages.map(inOrder), count: times.size, revisions: revisions.reverse() };
}
