/*
 * Chooses the secondary cells of one group. Each audience first knows all that it has ever been served. The new cells
 * are then taken in the order of publication. One that would let any audience work out a primary cell is hidden, and
 * any other becomes known. For example, with F confidential in A = F + I + J, A and J become known, and I is hidden.
 *
 * If what was served before already gives a primary cell away, nothing can save it from a reader who kept a copy. It is
 * still protected in two narrower views. One is that of a newcomer, who only gets what is served from now on. The other
 * drops the uncertain relations that give the cell away, in case they did not really hold.
 */
import { Confidentiality } from '../../model/data/flags.js';
import { CONSUMERS, owns, PUBLIC, reportersOf, type Audience } from './audience.js';
import { hasAmount, strictestOf, type Cell } from './cell.js';
import type { Group } from './groups.js';
import { View } from './view.js';

/** What the choice needs to know apart from the group. */
export interface ChoiceSettings {
  /** The reporters' accounts. */
  readonly accounts: readonly Audience[];
  /** Returns the level at which a cell is served unless this choice hides it. */
  readonly levelOf: (cell: Cell) => Confidentiality;
  /** Tells whether a cell that has been served may be hidden all the same, to close a route for newcomers. */
  readonly isReopened: (cell: Cell) => boolean;
  /** Sorts the cells to decide on. It is told which of them have been published so far. */
  order(cells: readonly Cell[], isPublished: (cell: Cell) => boolean | undefined): Iterable<Cell>;
}

/** A primary cell that an audience could work out, unless `hidden` is hidden. Without `hidden`, it is too late. */
export interface Exposure {
  readonly primary: Cell;
  readonly audience: Audience;
  readonly hidden?: Cell;
}

/** The outcome for one group. */
export interface Choice {
  /** The level of the mark that each observation needs, by its latest version. */
  readonly marks: ReadonlyMap<Cell, Confidentiality>;
  readonly exposures: readonly Exposure[];
  /** The primary cells that even a newcomer can work out, from cells that were not reopened. */
  readonly stillExposed: readonly Cell[];
}

/** A view, and the test of which cells it has from the start. */
interface Reader {
  readonly view: View;
  readonly isServed: (cell: Cell) => boolean;
}

/** Returns the audiences whose views can differ in a group. `hidden` tells which cells consumers do not get. */
export function audiencesFor(
  group: Group,
  accounts: readonly Audience[],
  isHidden: (cell: Cell) => boolean,
): Audience[] {
  const areas = new Set<string>();
  let hasRestricted = false;
  for (const cell of group.formulas.keys()) {
    if (cell.node.area !== undefined && !cell.isDerived && !isAggregate(cell) && isHidden(cell))
      areas.add(cell.node.area);
    hasRestricted ||= [cell.primaryLevel, cell.servedLevel, cell.unmarkedLevel, cell.mark].includes(
      Confidentiality.restricted,
    );
  }
  return [PUBLIC, ...(hasRestricted ? [CONSUMERS] : []), ...reportersOf(areas, accounts)];
}

function isAggregate({ node: { definition } }: Cell): boolean {
  return definition !== undefined && 'members' in definition;
}

/** Chooses the cells to hide in a group. */
export function chooseSecondaryCells(group: Group, settings: ChoiceSettings): Choice {
  const hidden = new Set<Cell>();
  const isHidden = (cell: Cell): boolean =>
    !hasAmount(cell) || settings.levelOf(cell) === Confidentiality.confidential || hidden.has(cell.latest);
  let audiences = audiencesFor(group, settings.accounts, isHidden);
  for (;;) {
    const choice = chooseFor(audiences, group, settings);
    // A cell that is hidden as cover is no cover against its own reporter, so the choice is made again with that view.
    for (const cell of choice.marks.keys()) hidden.add(cell);
    const more = audiencesFor(group, settings.accounts, isHidden);
    if (more.length === audiences.length) return choice;
    audiences = more;
  }
}

function chooseFor(audiences: readonly Audience[], group: Group, settings: ChoiceSettings): Choice {
  const { levelOf, isReopened } = settings;
  const isUndecided = (cell: Cell): boolean =>
    hasAmount(cell) &&
    !cell.isKnownZero &&
    levelOf(cell) < Confidentiality.confidential &&
    (levelOf(cell) < cell.servedLevel || isReopened(cell));

  const exposures: Exposure[] = [];
  const stillExposed = new Set<Cell>();
  const readers: Reader[] = [];
  for (const audience of audiences) {
    const { clearance } = audience;
    const isServedNow = (cell: Cell): boolean =>
      levelOf(cell) <= clearance && (!isUndecided(cell) || (cell.servedLevel <= clearance && !isReopened(cell)));
    const wasEverServed = (cell: Cell): boolean => cell.servedLevel <= clearance || isServedNow(cell);
    const view = new View(group, { audience, isServed: wasEverServed });
    if (view.primaries.length > 0) readers.push({ view, isServed: wasEverServed });
    const lost = view.primaries.filter((primary) => view.isRecoverable(primary));
    if (lost.length === 0) continue;
    for (const primary of lost) exposures.push({ primary, audience });
    const newcomer = new View(group, { audience, isServed: isServedNow, primaries: lost });
    for (const primary of lost) if (newcomer.isRecoverable(primary)) stillExposed.add(primary);
    const withoutDoubtful = new View(group, {
      audience,
      isServed: wasEverServed,
      primaries: lost,
      dropsDoubtfulRelations: true,
    });
    readers.push({ view: newcomer, isServed: isServedNow }, { view: withoutDoubtful, isServed: wasEverServed });
  }

  const marks = new Map<Cell, Confidentiality>();
  const candidates = readers.length > 0 ? [...group.formulas.keys()].filter(isUndecided) : [];
  const published = new Map(candidates.map((cell) => [cell, false]));
  const consumersDiffer = audiences.includes(CONSUMERS);
  for (const cell of settings.order(candidates, (other) => published.get(other))) {
    let level = strictestOf(levelOf(cell), marks.get(cell.latest) ?? Confidentiality.free);
    const learners = readers.filter(
      ({ view: { audience }, isServed }) => level <= audience.clearance && !isServed(cell) && !owns(audience, cell),
    );
    for (const { view } of learners) {
      const { audience } = view;
      for (const primary of view.revealedBy(cell)) {
        const onlyFromPublic = audience === PUBLIC && consumersDiffer;
        level = strictestOf(level, onlyFromPublic ? Confidentiality.restricted : Confidentiality.confidential);
        marks.set(cell.latest, level);
        exposures.push({ primary, audience, hidden: cell.latest });
      }
    }
    for (const { view } of learners) if (level <= view.audience.clearance) view.learn(cell);
    published.set(cell, level === Confidentiality.free);
  }
  return { marks, exposures, stillExposed: [...stillExposed] };
}
