/*
 * Lists what each audience can work out in one table, from everything that it has ever been served.
 *
 * For example, A, I and J are served and F is confidential. The audit lists F for the public as a `value`, with the
 * terms A, −I and −J. If I has been hidden since, F is listed as `already-disclosed`, because copies of I may exist.
 */
import { Confidentiality } from '../../model/data/flags.js';
import type { DisclosureKind } from '../../model/transmissions/disclosure.js';
import { CONSUMERS, owns, PUBLIC, type Audience } from './audience.js';
import { hasAmount, visibleLevelOf, type Cell } from './cell.js';
import { audiencesFor } from './choose.js';
import { findGroups, type Group } from './groups.js';
import { listIndicesOn } from './indices.js';
import { toFraction, type Combination } from './modular.js';
import { isCommonKnowledge, listPrimaryCells } from './protect.js';
import type { Table } from './table.js';
import { View } from './view.js';

/**
 * One known cell of a route. The factor is undefined where the route is not a plain sum, as with an average or an
 * index.
 */
export interface RouteTerm {
  readonly cell: Cell;
  readonly factor: number | undefined;
}

/** A primary cell that an audience can work out, and how. */
export interface Disclosure {
  readonly primary: Cell;
  readonly audience: Audience;
  readonly kind: DisclosureKind;
  readonly route: readonly RouteTerm[];
}

/** Lists a route's terms in the order of their periods and keys. Absent adjustments are zero, and are left out. */
export function listTerms(route: Combination<Cell>): RouteTerm[] {
  const terms = [...route]
    .filter(([cell]) => cell.isStored || !cell.isKnownZero)
    .map(([cell, factor]) => ({ cell, factor: toFraction(factor) }));
  const isPlainSum = terms.every(
    ({ cell, factor }) => factor !== undefined && cell.node.definition?.kind !== 'average',
  );
  return terms
    .map((term) => (isPlainSum ? term : { ...term, factor: undefined }))
    .sort(
      (a, b) =>
        (b.factor ?? 0) - (a.factor ?? 0) ||
        a.cell.period.id - b.cell.period.id ||
        (a.cell.node.key.text < b.cell.node.key.text ? -1 : 1),
    );
}

/**
 * Audits a table for one audience, or for all of them. In that case a cell is listed for the first audience that can
 * work it out: the public, then consumers, then the reporters.
 */
export function auditTable(table: Table, accounts: readonly Audience[], only?: Audience): Disclosure[] {
  const primaries = listPrimaryCells(table);
  const isHidden = (cell: Cell): boolean => !hasAmount(cell) || visibleLevelOf(cell) === Confidentiality.confidential;
  const found = new Map<Cell, Disclosure>();
  const add = (disclosure: Disclosure): void => {
    const earlier = found.get(disclosure.primary);
    if (!earlier || SERIOUSNESS[disclosure.kind] > SERIOUSNESS[earlier.kind]) found.set(disclosure.primary, disclosure);
  };
  for (const group of findGroups(table, primaries, isCommonKnowledge))
    for (const audience of only ? [only] : audiencesFor(group, accounts, isHidden))
      auditGroup(table, group, audience).forEach(add);
  for (const audience of only ? [only] : [PUBLIC, CONSUMERS]) auditIndices(table, primaries, audience).forEach(add);
  return [...found.values()];
}

const SERIOUSNESS = { change: 0, 'already-disclosed': 1, value: 2 } as const;

function auditGroup(table: Table, group: Group, audience: Audience): Disclosure[] {
  const isServedNow = (cell: Cell): boolean => visibleLevelOf(cell) <= audience.clearance;
  const wasEverServed = (cell: Cell): boolean => cell.servedLevel <= audience.clearance || isServedNow(cell);
  const versionBefore = (cell: Cell): Cell | undefined => table.cellsAt(cell).find(({ end }) => end === cell.start);
  const quick = new View(group, { audience, isServed: wasEverServed });
  const exposed = quick.primaries.filter((primary) => {
    const before = versionBefore(primary);
    return quick.isRecoverable(primary) || (before && quick.routeToChange(before, primary));
  });
  if (exposed.length === 0) return [];

  const settings = { audience, primaries: exposed, withRoutes: true };
  const withCopies = new View(group, { ...settings, isServed: wasEverServed });
  const newcomer = new View(group, { ...settings, isServed: isServedNow });
  return exposed.flatMap((primary): Disclosure | [] => {
    if (newcomer.isRecoverable(primary))
      return { primary, audience, kind: 'value', route: listTerms(newcomer.routeTo(primary)) };
    if (withCopies.isRecoverable(primary))
      return { primary, audience, kind: 'already-disclosed', route: listTerms(withCopies.routeTo(primary)) };
    // If only this cell of an equation was revised, the route is empty: no served value tells the size of the change.
    const route = listTerms(withCopies.routeToChange(versionBefore(primary)!, primary)!);
    return route.length > 0 ? { primary, audience, kind: 'change', route } : [];
  });
}

/** Lists the primary cells on which a sent index or growth rate rests that an audience has been served. */
export function auditIndices(table: Table, primaries: readonly Cell[], audience: Audience): Disclosure[] {
  const { clearance } = audience;
  const indexNodes = table.nodes.filter(({ indexInputs, isStored }) => indexInputs && isStored);
  if (indexNodes.length === 0) return [];
  return primaries.flatMap((primary): Disclosure | [] => {
    if (primary.primaryLevel <= clearance || owns(audience, primary)) return [];
    const served = listIndicesOn(table, primary, indexNodes, ({ servedLevel }) => servedLevel <= clearance);
    if (served.length === 0) return [];
    const kind = served.some((cell) => visibleLevelOf(cell) <= clearance) ? 'value' : 'already-disclosed';
    return { primary, audience, kind, route: served.map((cell) => ({ cell, factor: undefined })) };
  });
}
