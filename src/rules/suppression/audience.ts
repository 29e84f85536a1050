import { Confidentiality } from '../../model/data/flags.js';
import type { Cell } from './cell.js';

/** A kind of reader, by what it is served and what it knows of its own. */
export interface Audience {
  /** `public`, `consumer`, the name of a reporter's account, or `area` and a code for an area without an account. */
  readonly name: string;
  /** The strictest level of the cells that it is served. */
  readonly clearance: typeof Confidentiality.free | typeof Confidentiality.restricted;
  /** The reference areas whose values it knows, whether or not it has reported them. */
  readonly areas: readonly string[];
}

export const PUBLIC: Audience = { name: 'public', clearance: Confidentiality.free, areas: [] };
export const CONSUMERS: Audience = { name: 'consumer', clearance: Confidentiality.restricted, areas: [] };

/** Returns the audience of a reporter, who reads like a consumer and knows its own areas. */
export function reporterAudience(name: string, areas: readonly string[]): Audience {
  return { name, clearance: Confidentiality.restricted, areas };
}

export function owns({ areas }: Audience, { node }: Cell): boolean {
  return node.area !== undefined && areas.includes(node.area);
}

/**
 * Returns the reporters who know a cell of one of some areas. A central bank knows its own figures before it has an
 * account, so an area that is not the only one of some account gets an audience of its own.
 */
export function reportersOf(areas: ReadonlySet<string>, accounts: readonly Audience[]): Audience[] {
  const withAccount = new Map<string, Audience>();
  for (const account of accounts) {
    const signature = account.areas.toSorted().join();
    if (account.areas.some((area) => areas.has(area)) && !withAccount.has(signature))
      withAccount.set(signature, account);
  }
  const others = [...areas].filter((area) => !withAccount.has(area)).sort();
  return [...withAccount.values(), ...others.map((area) => reporterAudience(`area ${area}`, [area]))];
}
