/*
 * Reads the change log of one series as cells. A cell is one version of one observation: it lasts for as long as the
 * value stays the same, whatever happens to its flags.
 *
 * For example, June is sent as 100 and free in commit 1, flagged C in commit 2, and revised to 104 in commit 3. That
 * makes two cells. The first has been served to the public, and is hidden now. The second has never been served.
 */
import { Attributes, memoizeByAttributes } from '../../model/data/attributes.js';
import { AVAILABILITY, Confidentiality, confidentialityOf } from '../../model/data/flags.js';
import { isInRanges } from '../../model/data/period-ranges.js';
import type { Period } from '../../model/data/period.js';
import { isSecondaryFlag, markOf } from '../../model/data/secondary-mark.js';
import { observationAt, summandOf, type Observation } from '../../model/data/series.js';
import { sameValue } from '../../model/data/value.js';
import { replay, type Block, type LogEntry } from '../../model/vintages/block.js';
import { isDerived, type Provenance } from '../../model/vintages/provenance.js';
import { createCell, strictestOf, type Cell } from './cell.js';
import type { SeriesNode } from './series-graph.js';

/** What is known about the commits of one flow. */
export interface FlowCommits {
  /** The ids of the flow's compilations, in order. */
  readonly compilations: readonly number[];
  /** Returns the first commit from `commitId` on whose state has been published, or Infinity if there is none. */
  firstServed(commitId: number): number;
  /** Does the same, but also counts a state that is fixed for a coming publication. */
  firstFixed(commitId: number): number;
  /** For each commit whose state was published later, the commit at which that publication opened. */
  readonly openings: ReadonlyMap<number, number>;
  /** The last commit whose state some consumer has had before its publication. It is 0 if no account reads early. */
  readonly lastServedEarly: number;
}

/** What the attributes above the observation say from one commit on. */
interface SeriesAccess {
  readonly commitId: number;
  readonly level: Confidentiality;
  readonly primaryLevel: Confidentiality;
}

/** What one commit does to an observation: it writes or deletes the observation, or changes who may see its series. */
interface HistoryEvent {
  readonly commitId: number;
  readonly observation?: Observation;
  /** The attributes of the observation, or the flags that a deleted one keeps. */
  readonly attributes?: Attributes;
  readonly access?: SeriesAccess;
}

const OPEN_SERIES: SeriesAccess = { commitId: 0, level: Confidentiality.free, primaryLevel: Confidentiality.free };

/** The cells of one stored series. Those of a period are worked out when they are first asked for. */
export class SeriesHistory {
  private readonly cells = new Map<number, Cell[]>();
  private readonly access: SeriesAccess[];
  private readonly levelOf: (attributes: Attributes) => Confidentiality;
  private cachedState: Block | undefined;
  private cachedHiddenPeriods: Period[] | undefined;

  constructor(
    private readonly node: SeriesNode,
    private readonly log: readonly LogEntry[],
    /** The logs of the partial keys that can carry a confidentiality flag for the series. */
    partialKeyLogs: readonly (readonly LogEntry[])[],
    readonly provenance: Provenance | undefined,
    readonly commits: FlowCommits,
  ) {
    this.levelOf = memoizeByAttributes((attributes: Attributes) => node.flow.structure.confidentialityOf(attributes));
    this.access = this.readAccess([log, ...partialKeyLogs]);
  }

  /** The series as it stands at the end of the log. */
  get state(): Block {
    return (this.cachedState ??= this.log.length === 1 ? this.log[0]!.change : replay(this.log));
  }

  /** The periods in which some version is or was hidden from some reader. */
  get hiddenPeriods(): readonly Period[] {
    return (this.cachedHiddenPeriods ??= this.listPeriods(this.access.length > 0));
  }

  /** The periods that have ever had an observation. */
  get periods(): Period[] {
    return this.listPeriods(true);
  }

  /** Returns the versions of one observation, oldest first. */
  cellsAt(period: Period): readonly Cell[] {
    let cells = this.cells.get(period.id);
    if (!cells) {
      cells = this.readCells(period);
      this.cells.set(period.id, cells);
    }
    return cells;
  }

  private listPeriods(includeFree: boolean): Period[] {
    const periods = new Map<number, Period>();
    const isListed = (attributes: Attributes): boolean =>
      includeFree || this.levelOf(attributes) > Confidentiality.free;
    for (const { change } of this.log) {
      if (change.attributeSets?.some(isListed) === false) continue;
      for (const { period, attributes } of change.observations)
        if (isListed(attributes)) periods.set(period.id, period);
    }
    return [...periods.values()];
  }

  /** Lists the commits at which AVAILABILITY, or a flag above the observation, changes who may see the series. */
  private readAccess(logs: readonly (readonly LogEntry[])[]): SeriesAccess[] {
    const edits = logs
      .flatMap((log, index) => log.filter(({ change }) => change.attributes).map((entry) => ({ ...entry, index })))
      .sort((a, b) => a.commitId - b.commitId);
    const attributesByLog = logs.map(() => Attributes.none);
    const changes: SeriesAccess[] = [];
    for (const { commitId, change, index } of edits) {
      attributesByLog[index] = change.attributes!;
      const attributes = attributesByLog.reduce((all, own) => all.with(own));
      const availability = confidentialityOf(AVAILABILITY, attributes.get(AVAILABILITY));
      const level = strictestOf(availability, this.levelOf(attributes));
      const primaryLevel = strictestOf(availability, this.primaryLevelOf(attributes));
      const last = changes.at(-1) ?? OPEN_SERIES;
      if (level !== last.level || primaryLevel !== last.primaryLevel) changes.push({ commitId, level, primaryLevel });
    }
    return changes;
  }

  /** The flags D and S hide a value that is not confidential in itself, so such a value needs no protection. */
  private primaryLevelOf(attributes: Attributes): Confidentiality {
    let level: Confidentiality = Confidentiality.free;
    for (const id of this.node.flow.structure.confidentialityIds) {
      const code = attributes.get(id);
      if (!isSecondaryFlag(code)) level = strictestOf(level, confidentialityOf(id, code));
    }
    return level;
  }

  private readCells(period: Period): Cell[] {
    const events: HistoryEvent[] = [];
    for (const { commitId, change } of this.log) {
      const observation = change.findObservation
        ? change.findObservation(period)
        : observationAt(change.observations, period);
      const attributes = (observation ?? observationAt(change.deleted, period))?.attributes;
      if (attributes) events.push({ commitId, observation, attributes });
    }
    if (events.length === 0) return [];
    for (const access of this.access) events.push({ commitId: access.commitId, access });
    events.sort((a, b) => a.commitId - b.commitId);

    const cells: Cell[] = [];
    /** For each cell, the least strict level that any of its vintages has by its own flags. */
    const ownLevels: Confidentiality[] = [];
    let latest = Attributes.none;
    let series = OPEN_SERIES;
    events.forEach(({ commitId, observation, attributes, access }, index) => {
      series = access ?? series;
      latest = attributes ?? latest;
      if (attributes) this.applyVintage(cells, ownLevels, commitId, observation);
      const nextCommitId = events[index + 1]?.commitId ?? Infinity;
      if (commitId === nextCommitId) return;
      const serve = (readers: Confidentiality, servedAt: number): void =>
        cells.forEach((cell, position) => {
          // A vintage is shown only where its own flags, the observation's latest flags and the series all allow it.
          const flagged = strictestOf(ownLevels[position]!, this.levelOf(latest), series.level);
          const withheld = strictestOf(this.publishedLevelOf(cell), this.lockOn(cell, commitId));
          const level = strictestOf(flagged, withheld, readers);
          if (level >= cell.servedLevel) return;
          cell.servedLevel = level;
          cell.servedAt ??= servedAt;
        });
      if (commitId <= this.commits.lastServedEarly) serve(Confidentiality.restricted, commitId);
      const publishedAt = this.commits.firstServed(commitId);
      if (publishedAt >= nextCommitId) return;
      // A stricter flag takes effect at once, even on a publication that was fixed before it and opens after it.
      const opening = this.commits.openings.get(publishedAt);
      serve(opening === undefined ? Confidentiality.free : this.levelAfter(events, opening), opening ?? publishedAt);
    });

    const latestFlagLevel = this.node.flow.structure.flagLevelOf(latest);
    cells.forEach((cell, position) => {
      const isCurrent = cell.end === Infinity;
      const ownLevel = isCurrent ? Confidentiality.free : strictestOf(ownLevels[position]!, this.lockOn(cell));
      const shownLevel = strictestOf(ownLevel, this.publishedLevelOf(cell));
      cell.latest = cells.at(-1)!;
      cell.mark = markOf(latest);
      cell.unmarkedLevel = strictestOf(shownLevel, latestFlagLevel, series.level);
      cell.isDerived = this.wasDerived(cell);
      // A replaced version that was served does not become primary when its series is hidden later.
      const fromSeries =
        isCurrent || cell.servedLevel >= series.primaryLevel ? series.primaryLevel : Confidentiality.free;
      const needsProtection = !cell.isDerived && !Number.isNaN(cell.value);
      const primaryLevel = Math.min(strictestOf(cell.primaryLevel, fromSeries), cell.unmarkedLevel) as Confidentiality;
      cell.primaryLevel = needsProtection ? primaryLevel : Confidentiality.free;
    });
    return cells;
  }

  /** Returns the level that the observation's latest flags and its series had after a commit. */
  private levelAfter(events: readonly HistoryEvent[], commitId: number): Confidentiality {
    const past = events.filter((event) => event.commitId <= commitId);
    const attributes = past.findLast((event) => event.attributes)?.attributes ?? Attributes.none;
    return strictestOf(this.levelOf(attributes), (past.findLast(({ access }) => access)?.access ?? OPEN_SERIES).level);
  }

  /** Applies one vintage of an observation, or its deletion, to the list of its versions. */
  private applyVintage(cells: Cell[], ownLevels: Confidentiality[], commitId: number, observation?: Observation): void {
    const current = cells.at(-1)?.end === Infinity ? cells.at(-1) : undefined;
    const isKnownZero = observation !== undefined && Number.isNaN(observation.value) && summandOf(observation) === 0;
    const isSame =
      observation && current && sameValue(current.value, observation.value) && current.isKnownZero === isKnownZero;
    if (current && !isSame) current.end = commitId;
    if (!observation) return;
    if (!isSame) {
      const cell = createCell(this.node, observation.period, commitId, { value: observation.value, isKnownZero });
      const deleted = current ? undefined : cells.at(-1);
      // Deleting a value and sending it again does not take back the copies of it.
      if (deleted && sameValue(deleted.value, cell.value)) {
        cell.servedLevel = deleted.servedLevel;
        cell.servedAt = deleted.servedAt;
      }
      cells.push(cell);
      ownLevels.push(Confidentiality.confidential);
    }
    const position = cells.length - 1;
    ownLevels[position] = Math.min(ownLevels[position]!, this.levelOf(observation.attributes)) as Confidentiality;
    cells[position]!.primaryLevel = this.primaryLevelOf(observation.attributes);
  }

  /**
   * A version that came and went between two publications is only shown to consumers who read early. It counts as shown
   * to them even if there are none, because such an account can be added at any time.
   */
  private publishedLevelOf({ start, end }: Cell): Confidentiality {
    return end === Infinity || this.commits.firstFixed(start) < end ? Confidentiality.free : Confidentiality.restricted;
  }

  /**
   * Returns the level of the vintage locks that a replaced version had after a commit. The store calls them `seals`.
   */
  private lockOn({ period, end }: Cell, asOfCommit = Infinity): Confidentiality {
    let level: Confidentiality = Confidentiality.free;
    for (const [periodId, beforeCommit, locked, addedAt = Infinity] of this.provenance?.seals ?? [])
      if (periodId === period.id && end <= beforeCommit && addedAt <= asOfCommit) level = strictestOf(level, locked);
    return level;
  }

  private wasDerived({ period, start, end }: Cell): boolean {
    const { provenance } = this;
    if (!provenance) return false;
    if (end === Infinity) return isDerived(provenance, period);
    return isInRanges(provenance.ever, period) && this.commits.compilations.includes(start);
  }
}
