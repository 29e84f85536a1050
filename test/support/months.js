/** Maps consecutive months, from `first` on, to `values`. An undefined value leaves its month without an observation. */
export function months(first, values) {
  const [year, month] = first.split('-').map(Number);
  const monthAt = (at) => new Date(Date.UTC(year, month - 1 + at)).toISOString().slice(0, 7);
  return Object.fromEntries(values.flatMap((value, at) => (value === undefined ? [] : [[monthAt(at), value]])));
}
