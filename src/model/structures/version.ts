import type { Identity } from './identity.js';

/** A version, `*` for all, `+` or `~` for the latest, or a version with one of those three in one of its parts. */
export const VERSION_QUERY = /^(\d+\.)*(\d+|\d*[+~*])(\.\d+)*$/;

/** Keeps, for each agency and id, the one with the highest version. */
export function latestVersions<T>(candidates: readonly T[], identityOf: (candidate: T) => Identity): T[] {
  if (candidates.length === 1) return [...candidates];
  const latest = new Map<string, string>();
  const identities = candidates.map(identityOf);
  for (const { agency, id, version } of identities)
    if (compare(version, latest.get(`${agency}:${id}`) ?? version) >= 0) latest.set(`${agency}:${id}`, version);
  return candidates.filter((_, at) => {
    const { agency, id, version } = identities[at]!;
    return latest.get(`${agency}:${id}`) === version;
  });
}

/** Those that any of some version queries finds. No version here is a draft, so `+` and `~` come to the same. */
export function withVersions<T>(
  candidates: readonly T[],
  queries: readonly string[] | undefined,
  identityOf: (candidate: T) => Identity,
): T[] {
  if (!queries) return [...candidates];
  const found = new Set(
    queries.flatMap((query) => {
      const fitting = candidates.filter((candidate) => fitsVersion(query, identityOf(candidate).version));
      return /[+~]/.test(query) ? latestVersions(fitting, identityOf) : fitting;
    }),
  );
  return candidates.filter((candidate) => found.has(candidate));
}

/** The parts before an operator must be as they are given, and the rest no lower. */
export function fitsVersion(query: string, version: string): boolean {
  const [asked, own] = [query.split('.'), version.split('.')];
  const open = asked.findIndex((part) => /[+~*]$/.test(part));
  if (open < 0) return query === version;
  const least = asked.map((part) => parseInt(part) || 0);
  const padded = least.map((_, at) => Number(own[at] ?? 0));
  return (
    least.slice(0, open).every((part, at) => part === padded[at]) && compare(padded.join('.'), least.join('.')) >= 0
  );
}

function compare(version: string, other: string): number {
  const [a, b] = [version.split('.').map(Number), other.split('.').map(Number)];
  const at = a.findIndex((part, index) => part !== b[index]);
  return at < 0 ? a.length - b.length : a[at]! - (b[at] ?? -1);
}
