/*
 * Checks the record of one derived series against the series' change log, for `verify`. The log shows which commit has
 * written each value, and so which periods the record must call derived.
 *
 * For example, the compilation of commit 2 writes January to March, and commit 3 sends another value for February. The
 * record must name commit 2, say that January to March have been derived, and that January and March still are.
 */

import { Confidentiality, CONFIDENTIALITY_IDS, confidentialityOf, OBS_CONF_BY_LEVEL } from '../../model/data/flags.js';
import { isInRanges, periodsIn, type PeriodRange } from '../../model/data/period-ranges.js';
import { Period } from '../../model/data/period.js';
import { observationAt, type Observation } from '../../model/data/series.js';
import { sameValue } from '../../model/data/value.js';
import type { LogEntry } from '../../model/vintages/block.js';
import type { Provenance } from '../../model/vintages/provenance.js';

/** What is wrong with the record of one series. It never quotes a value. */
export interface ProvenanceFault {
  /** Completes the sentence "The record of the derived series … ". */
  readonly problem: string;
  /**
   * Whether the record may only have missed a file. Release 0.1.0 did not update it for a file that came in under
   * family files which do not derive the series. Such a record is wrong, but nothing in the store has been damaged.
   */
  readonly isStale?: boolean;
}

/** What the log says of one period of a series. */
interface PeriodHistory {
  readonly period: Period;
  readonly firstCommitId: number;
  /** The last commit that has added, altered or deleted the value, and the last that has changed anything. */
  valueCommitId: number;
  lastCommitId: number;
  exists: boolean;
  /** Whether any compilation has written a value. */
  wasCompiled: boolean;
  /** The last time that the flag was made stricter outside a compilation, since the observation was last deleted. */
  tightening?: { readonly commitId: number; readonly level: number };
}

/** What the log says of a series. */
interface SeriesHistory {
  readonly periods: ReadonlyMap<number, PeriodHistory>;
  /** The last commit in which a file has added or altered a value. It may have overridden unchanged values too. */
  readonly lastSentCommitId: number;
}

/**
 * Returns the first fault of a series' record, if it has any. `json` is undefined if the series has no record.
 * `compilations` has the ids of the commits that compiled the flow, oldest first, and `headId` is the latest commit.
 */
export function checkProvenance(
  json: string | undefined,
  log: readonly LogEntry[],
  compilations: readonly number[],
  headId: number,
): ProvenanceFault | undefined {
  const history = readHistory(log, new Set(compilations));
  if (json === undefined) {
    const compiled = [...history.periods.values()].find(({ wasCompiled }) => wasCompiled);
    return compiled && { problem: `is missing, though a compilation has written ${compiled.period.text}` };
  }
  const provenance = parseProvenance(json);
  if (typeof provenance === 'string') return { problem: `cannot be read: ${provenance}` };
  if (log.length === 0) return { problem: 'belongs to no stored series' };
  const problem =
    checkCommit(provenance, compilations, headId) ??
    checkPastPeriods(provenance, history) ??
    checkCurrentPeriods(provenance, history, compilations) ??
    checkLocks(provenance, history, headId);
  if (problem) return { problem };
  const missed = findMissedChange(provenance, history);
  return missed ? { problem: missed, isStale: true } : undefined;
}

/**
 * A commit that only changes attributes has written no value. Any commit may do that to any series, to hide a value.
 */
function readHistory(log: readonly LogEntry[], compilations: ReadonlySet<number>): SeriesHistory {
  const periods = new Map<number, PeriodHistory>();
  let lastSentCommitId = 0;
  for (const { commitId, change } of log) {
    const isCompilation = compilations.has(commitId);
    const touch = (period: Period, exists: boolean): PeriodHistory => {
      const entry = periods.get(period.id) ?? {
        period,
        firstCommitId: commitId,
        valueCommitId: commitId,
        lastCommitId: commitId,
        exists,
        wasCompiled: false,
      };
      entry.lastCommitId = commitId;
      entry.exists = exists;
      periods.set(period.id, entry);
      return entry;
    };
    for (const { period } of change.deleted) {
      const entry = touch(period, false);
      entry.valueCommitId = commitId;
      entry.tightening = undefined;
    }
    for (const observation of change.observations) {
      const entry = touch(observation.period, true);
      const earlier = observationAt(change.before?.observations ?? [], observation.period);
      if (!earlier || !sameValue(earlier.value, observation.value)) {
        entry.valueCommitId = commitId;
        entry.wasCompiled ||= isCompilation;
        if (!isCompilation) lastSentCommitId = commitId;
      } else if (!isCompilation && isTightened(earlier, observation))
        entry.tightening = { commitId, level: levelOf(observation) };
    }
  }
  return { periods, lastSentCommitId };
}

/**
 * Returns the level of an observation's own flag. An embargo counts as confidential, and a secondary mark not at all.
 */
function levelOf({ attributes }: Observation): number {
  return Math.max(...CONFIDENTIALITY_IDS.map((id) => confidentialityOf(id, attributes.get(id))));
}

/** Whether a flag has been raised to N or C, which hide for good. An embargo is meant to end, so it locks nothing. */
function isTightened(earlier: Observation, later: Observation): boolean {
  const code = OBS_CONF_BY_LEVEL[levelOf(later)];
  return levelOf(later) > levelOf(earlier) && CONFIDENTIALITY_IDS.some((id) => later.attributes.get(id) === code);
}

/** Parses a record, or says which part of it is malformed. */
function parseProvenance(json: string): Provenance | string {
  let fields: Partial<Record<keyof Provenance, unknown>> | null;
  try {
    fields = JSON.parse(json) as typeof fields;
  } catch {
    return 'it is not JSON';
  }
  const { commitId, runs, ever, anchors, base, seals } = fields ?? {};
  if (!Number.isInteger(commitId)) return 'it names no commit';
  if (!isRangeList(runs) || !isRangeList(ever)) return 'its derived periods are not ranges of periods in order';
  if (anchors !== undefined && !isRange(anchors)) return 'the periods that its index starts from are not a range';
  if (base !== undefined && !isIndexBase(base)) return 'the base of its index is malformed';
  if (seals !== undefined && !(Array.isArray(seals) && seals.every(isLock))) return 'a vintage lock is malformed';
  return fields as Provenance;
}

/** Returns the period that has an id, or undefined if the value is not the id of a period. */
function periodWithId(id: unknown): Period | undefined {
  if (!Number.isInteger(id)) return undefined;
  try {
    const period = Period.parse(Period.fromId(id as number).text);
    return period?.id === id ? period : undefined;
  } catch (error) {
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

function isRange(value: unknown): value is PeriodRange {
  if (!Array.isArray(value) || value.length !== 2) return false;
  const [first, last] = value.map(periodWithId);
  return first !== undefined && first.frequency === last?.frequency && first.id <= last.id;
}

function isRangeList(value: unknown): boolean {
  return (
    Array.isArray(value) && value.every(isRange) && value.every(([first], at) => at === 0 || value[at - 1]![1] < first)
  );
}

function isIndexBase(value: unknown): boolean {
  const { period, written, wanted = '' } = (value ?? {}) as Record<string, unknown>;
  return [period, written, wanted].every((text) => typeof text === 'string') && !!Period.parse(period as string);
}

function isLock(value: unknown): boolean {
  if (!Array.isArray(value)) return false;
  const [periodId, commitId, level, addedAt = 0] = value as unknown[];
  const isLevel = level === Confidentiality.restricted || level === Confidentiality.confidential;
  return periodWithId(periodId) !== undefined && [commitId, addedAt].every(Number.isInteger) && isLevel;
}

/** A compilation renews the record of every derived series in its flow, so each must name the latest one. */
function checkCommit(
  { commitId, ever }: Provenance,
  compilations: readonly number[],
  headId: number,
): string | undefined {
  if (commitId < 0 || commitId > headId) return `names commit ${commitId}, which does not exist`;
  if (ever.length === 0 || commitId === compilations.at(-1)) return undefined;
  return `names commit ${commitId}, which is not the last compilation of its flow`;
}

/** The periods that have ever been derived are exactly those that a compilation has written. */
function checkPastPeriods({ ever }: Provenance, { periods }: SeriesHistory): string | undefined {
  for (const period of periodsIn(ever))
    if (!periods.get(period.id)?.wasCompiled)
      return `says that ${period.text} was derived, but no compilation wrote it`;
  for (const { period, wasCompiled } of periods.values())
    if (wasCompiled && !isInRanges(ever, period)) return `lacks ${period.text}, which a compilation has written`;
  return undefined;
}

/** A derived period had a value at the last compilation, and a compiled value stays derived until a file touches it. */
function checkCurrentPeriods(
  { runs, commitId }: Provenance,
  { periods, lastSentCommitId }: SeriesHistory,
  compilations: readonly number[],
): string | undefined {
  for (const period of periodsIn(runs)) {
    const entry = periods.get(period.id);
    if (!entry || (!entry.exists && entry.valueCommitId <= commitId))
      return `says that ${period.text} is derived, but there is no such observation`;
    if (!entry.wasCompiled) return `says that ${period.text} is derived, but its value was sent`;
  }
  const isCompilation = new Set(compilations);
  for (const { period, exists, valueCommitId, lastCommitId } of periods.values()) {
    const isUntouched = isCompilation.has(valueCommitId) && Math.max(lastCommitId, lastSentCommitId) === valueCommitId;
    if (exists && isUntouched && !isInRanges(runs, period))
      return `says that ${period.text} was sent, but a compilation wrote it`;
  }
  return undefined;
}

function checkLocks({ seals = [] }: Provenance, { periods }: SeriesHistory, headId: number): string | undefined {
  for (const [periodId, commitId] of seals) {
    const { text } = Period.fromId(periodId);
    if (commitId < 1 || commitId > headId) return `locks ${text} at commit ${commitId}, which does not exist`;
    if (commitId < (periods.get(periodId)?.firstCommitId ?? Infinity))
      return `locks ${text} at commit ${commitId}, when there had been no such observation`;
  }
  return undefined;
}

/**
 * Finds a change to a period that the record still calls derived. If a file has made it, the period should no longer be
 * derived. If the gateway has made the flag stricter, the earlier vintages should be locked.
 */
function findMissedChange({ runs, commitId, seals = [] }: Provenance, { periods }: SeriesHistory): string | undefined {
  for (const period of periodsIn(runs)) {
    const { exists, valueCommitId, tightening } = periods.get(period.id)!;
    if (valueCommitId > commitId)
      return `says that ${period.text} is derived, but commit ${valueCommitId} has ${exists ? 'replaced' : 'deleted'} it`;
    if (!tightening) continue;
    const isLocked = seals.some(
      ([periodId, beforeCommit, level]) =>
        periodId === period.id && beforeCommit >= tightening.commitId && level >= tightening.level,
    );
    if (!isLocked) return `lacks the lock on the vintages of ${period.text} before commit ${tightening.commitId}`;
  }
  return undefined;
}
