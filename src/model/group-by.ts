/** Groups items by a key, and keeps their order. It does the work of `Map.groupBy`, which Node 20 lacks. */
export function groupBy<T, GroupKey>(items: Iterable<T>, groupKeyOf: (item: T) => GroupKey): Map<GroupKey, T[]> {
  const groups = new Map<GroupKey, T[]>();
  for (const item of items) {
    const groupKey = groupKeyOf(item);
    const group = groups.get(groupKey);
    if (group) group.push(item);
    else groups.set(groupKey, [item]);
  }
  return groups;
}
