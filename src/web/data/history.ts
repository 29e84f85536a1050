import { unitOf, type Change, type Line, type Point } from './message.js';

/** What one commit did to a value that was there before it. */
export interface Revision {
  readonly time: string;
  readonly before: Point;
  /** Absent if it was deleted. */
  readonly after?: Point;
  /** The units before and after, where they differ. */
  readonly units?: readonly [string, string];
}

export interface Vintage {
  readonly time: string;
  readonly unit: string;
  readonly points: readonly Point[];
}

/** Plays the history of one series. It gives every revision, and the last few states that differ from the one before. */
export function replayHistory(
  changes: readonly Change[],
  kept: number,
): { vintages: Vintage[]; count: number; revisions: Revision[] } {
  const state = new Map<string, Point>();
  const [vintages, revisions, times] = [[] as Vintage[], [] as Revision[], new Set<string>()];
  const units = new Map<string, string>();
  let unit = '';
  for (const { isDelete, time, lines } of changes) {
    const [{ points, attributes }] = lines as [Line];
    if (!isDelete) unit = unitOf(lines[0]!);
    // A Delete that names attributes takes only those, and one that names nothing takes the series.
    const listed = !isDelete
      ? points
      : points.length + attributes.length === 0
        ? [...state.values()]
        : points.filter((point) => point.attributes.length === 0);
    if (listed.length === 0) continue;
    for (const point of listed) {
      const [before, earlier = unit] = [state.get(point.period), units.get(point.period)];
      units.set(point.period, unit);
      if (before && (isDelete || before.value !== point.value))
        revisions.push({
          time,
          before,
          after: isDelete ? undefined : point,
          units: earlier === unit ? undefined : [earlier, unit],
        });
      if (isDelete) state.delete(point.period);
      else state.set(point.period, point);
    }
    if (times.has(time)) vintages.pop();
    times.add(time);
    if (vintages.push({ time, unit, points: [...state.values()] }) > kept) vintages.shift();
  }
  const inOrder = (vintage: Vintage): Vintage => ({
    ...vintage,
    points: vintage.points.toSorted((a, b) => a.end - b.end),
  });
  return { vintages: vintages.map(inOrder), count: times.size, revisions: revisions.reverse() };
}
