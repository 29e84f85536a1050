/*
 * Selects artefacts by version, with the operators of SDMX REST 2. For example, among the versions 1.0, 1.2, 1.3 and
 * 2.0, the query `1.*` finds the first three, `1.2+` finds 1.3, and `+` finds 2.0.
 */

import type { Identity } from './identity.js';

/**
 * Matches a version query: an exact version, `*` for all versions, `+` or `~` for the latest version, or a version that
 * has one of those three operators in one of its parts.
 */
export const VERSION_QUERY_PATTERN = /^(\d+\.)*(\d+|\d*[+~*])(\.\d+)*$/;

/** Keeps, for each agency and id, only the candidate with the highest version. */
export function keepLatestVersions<T>(candidates: readonly T[], identityOf: (candidate: T) => Identity): T[] {
  if (candidates.length === 1) return [...candidates];
  const latest = new Map<string, string>();
  const identities = candidates.map(identityOf);
  for (const { agency, id, version } of identities)
    if (compareVersions(version, latest.get(`${agency}:${id}`) ?? version) >= 0) latest.set(`${agency}:${id}`, version);
  return candidates.filter((_, at) => {
    const { agency, id, version } = identities[at]!;
    return latest.get(`${agency}:${id}`) === version;
  });
}

/**
 * Keeps the candidates that at least one version query finds, or all of them if `queries` is undefined. The gateway has
 * no draft versions, so `+` (latest stable) and `~` (latest of all) mean the same.
 */
export function filterByVersions<T>(
  candidates: readonly T[],
  queries: readonly string[] | undefined,
  identityOf: (candidate: T) => Identity,
): T[] {
  if (!queries) return [...candidates];
  const found = new Set(
    queries.flatMap((query) => {
      const matching = candidates.filter((candidate) => isInVersionRange(query, identityOf(candidate).version));
      return /[+~]/.test(query) ? keepLatestVersions(matching, identityOf) : matching;
    }),
  );
  return candidates.filter((candidate) => found.has(candidate));
}

/**
 * Whether a version lies in the range of a query. Without an operator, the version must equal the query. Otherwise the
 * parts before the operator must be equal, and the rest of the version must be no lower than in the query.
 */
export function isInVersionRange(query: string, version: string): boolean {
  const queryParts = query.split('.');
  const operatorIndex = queryParts.findIndex((part) => /[+~*]$/.test(part));
  if (operatorIndex < 0) return query === version;
  const minimum = queryParts.map((part) => parseInt(part) || 0);
  const versionParts = version.split('.');
  const actual = minimum.map((_, at) => Number(versionParts[at] ?? 0));
  const hasSamePrefix = minimum.slice(0, operatorIndex).every((part, at) => part === actual[at]);
  return hasSamePrefix && compareVersions(actual.join('.'), minimum.join('.')) >= 0;
}

/** Compares two versions part by part, as numbers. The result is positive if `version` is the higher one. */
function compareVersions(version: string, other: string): number {
  const a = version.split('.').map(Number);
  const b = other.split('.').map(Number);
  const at = a.findIndex((part, index) => part !== b[index]);
  return at < 0 ? a.length - b.length : a[at]! - (b[at] ?? -1);
}
