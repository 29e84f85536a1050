/*
 * Compares the rows that a transmission has for one series with the stored observations, period by period. It gives the
 * observations to write and to delete, counts each in its class for the receipt, and tells the revision policy of them.
 *
 * Example: the store has 100 for January and 101 for February, and a file sends 100, 103 and 104 for January to March.
 * January is unchanged and is not written. February is a revision, and March is new.
 */

import { memoizeByAttributes, type Attributes } from '../../model/data/attributes.js';
import { Confidentiality, OBS_COM } from '../../model/data/flags.js';
import type { Key } from '../../model/data/key.js';
import type { Frequency, Period } from '../../model/data/period.js';
import { observationAt, type Observation } from '../../model/data/series.js';
import { INVALID, NOT_SENT, sameValue } from '../../model/data/value.js';
import type { Flow } from '../../model/families/flow.js';
import type { RevisionClass } from '../../model/transmissions/receipt.js';
import type { SentRow } from '../../model/transmissions/sent-rows.js';
import type { Action } from '../../model/transmissions/sink.js';
import type { Block, LogEntry } from '../../model/vintages/block.js';
import { sortAndMergeRows } from '../validation/duplicates.js';
import { checkNotMasked, checkReported } from '../validation/observation-checks.js';
import { warnIfLowered } from './attribute-merge.js';
import { classify, isProvisional, recentPeriodsAt, type RecentPeriods } from './classify.js';
import type { TransmissionContext } from './context.js';
import { ObservationMerge } from './observation-merge.js';
import type { RevisionPolicy } from './policy.js';
import { hasBeenFinal } from './provisional.js';

/** How a transmission changes the observations of one series. */
export interface ObservationChanges {
  /** The observations that are new or altered, in order of time. */
  readonly observations: Observation[];
  /** The tombstones of the observations that are deleted, in order of time. */
  readonly deleted: Observation[];
  /** How many observations the series has afterwards. */
  remaining: number;
}

/** Gives an observation the state of its embargo. `rows` are the rows of Replace data sets that have led to `after`. */
export type SettleEmbargo = (rows: SentRow[], before: Observation | undefined, after: Observation) => Observation;

/** Compares sent rows with stored observations. One instance serves all series of one flow in a transmission. */
export class SeriesComparison {
  private readonly merge: ObservationMerge;
  private readonly recent: (frequency: Frequency) => RecentPeriods;
  private readonly isFromReporter: boolean;

  constructor(
    private readonly flow: Flow,
    private readonly actions: readonly Action[],
    private readonly context: TransmissionContext,
    private readonly policy: RevisionPolicy | undefined,
  ) {
    this.merge = new ObservationMerge(flow, context);
    this.recent = recentPeriodsAt(context.receivedAt);
    this.isFromReporter = context.sender.role === 'reporter';
  }

  /**
   * Returns the changes that the rows make to one series, and adds to the context's counts and findings.
   * `log` has the earlier versions of the provisional values that the rows revise.
   */
  compare(
    key: Key,
    sent: SentRow[],
    stored: Block,
    log: readonly LogEntry[],
    settleEmbargo?: SettleEmbargo,
  ): ObservationChanges {
    const rows = sortAndMergeRows(
      key,
      expandDeletes(this.dropInvalidRows(key, sent), stored),
      this.actions,
      this.context.findings,
    );
    const changes: ObservationChanges = { observations: [], deleted: [], remaining: stored.observations.length };
    const provisional: SentRow[] = [];
    const levelOf = memoizeByAttributes((attributes: Attributes) => this.flow.structure.confidentialityOf(attributes));
    const supersededBy = this.context.laterTransmissions?.get(this.flow.label)?.of(key);
    const wasFinal = (period: Period): boolean => hasBeenFinal(log, period);
    // Each turn takes the rows of one period, from `from` up to but not including `to`.
    for (let from = 0, to = 1; from < rows.length; from = to++) {
      const period = rows[from]!.period!;
      while (to < rows.length && rows[to]!.period!.id === period.id) to++;
      const before = observationAt(stored.observations, period);
      const laterId = supersededBy?.observation(period);
      if (laterId !== undefined) {
        this.skipSuperseded(key, rows[to - 1]!, laterId, before);
        continue;
      }
      const tombstone = before ? undefined : observationAt(stored.deleted, period);
      let after = this.applyRows(key, rows, from, to, before, tombstone);
      if (after && settleEmbargo) {
        const replacing = rows.slice(from, to).filter(({ dataSetIndex }) => this.actions[dataSetIndex] !== 'Delete');
        after = settleEmbargo(replacing, before, after);
      }
      if (!before && !after) continue;
      const last = rows[to - 1]!;
      const commented =
        !!this.policy &&
        !!after?.attributes.has(OBS_COM) &&
        rows.slice(from, to).some(({ attributes }) => attributes.has(OBS_COM));
      const change = classify(after, before, this.recent(period.frequency).previous, wasFinal);
      if (!this.record(key, last.line, commented, change, before, after)) continue;
      changes.remaining += Number(!before) - Number(!after);
      if (!after) {
        changes.deleted.push(this.merge.tombstoneOf(before!));
        continue;
      }
      changes.observations.push(after);
      const earlier = before ?? tombstone;
      if (earlier && levelOf(earlier.attributes) > Confidentiality.free)
        this.warnOfRelaxedFlags(key, last, earlier, after);
      if (
        this.policy &&
        isProvisional(after) &&
        !(before && isProvisional(before) && sameValue(before.value, after.value))
      ) {
        provisional.push(last);
      }
    }
    if (provisional.length > 0) this.checkProvisional(key, provisional, findLatestPeriod(stored, changes));
    return changes;
  }

  /**
   * Returns the rows that passed validation. A reporter's invalid rows still have their period and OBS_STATUS checked,
   * so that one receipt lists all their errors.
   */
  private dropInvalidRows(key: Key, rows: SentRow[]): SentRow[] {
    const { findings } = this.context;
    if (!findings.hasErrors) return rows;
    for (const row of this.isFromReporter ? rows.filter(({ value }) => value === INVALID) : []) {
      checkReported(this.flow, key, row, this.recent(row.period!.frequency).current, findings);
    }
    return rows.filter(({ value }) => value !== INVALID);
  }

  /** Applies the rows of one period in order. Returns the observation that they leave, if there is one. */
  private applyRows(
    key: Key,
    rows: SentRow[],
    from: number,
    to: number,
    stored?: Observation,
    tombstone?: Observation,
  ): Observation | undefined {
    const { findings } = this.context;
    let current = stored;
    for (let at = from; at < to; at++) {
      const row = rows[at]!;
      if (this.actions[row.dataSetIndex] === 'Delete') {
        if (current) tombstone = this.merge.tombstoneOf(current);
        current = this.merge.delete(key, row, current);
        continue;
      }
      if (stored) checkNotMasked(this.flow.structure, key, row, stored, findings);
      if (this.isFromReporter) checkReported(this.flow, key, row, this.recent(row.period!.frequency).current, findings);
      current = this.merge.replace(key, row, current, tombstone);
    }
    return current;
  }

  /**
   * Skips an observation of a held transmission, because the transmission `laterId` was received later and has it too.
   * The order of receipt decides, so the stored observation stays, and counts as unchanged.
   */
  private skipSuperseded(key: Key, row: SentRow, laterId: number, stored: Observation | undefined): void {
    const { findings, counts, changeListener } = this.context;
    findings.warning(
      'superseded',
      { ...row, key },
      `Transmission ${laterId} was received later and has this observation too, so it is skipped.`,
    );
    counts.observations++;
    counts.unchanged++;
    const sent =
      this.actions[row.dataSetIndex] === 'Delete' || row.value === NOT_SENT
        ? undefined
        : { ...row, period: row.period! };
    if (stored ?? sent) changeListener?.observation(this.flow, key, 'superseded', stored, sent);
  }

  /** Counts an observation in its class, and returns whether it changes. `commented` says that it came with OBS_COM. */
  private record(
    key: Key,
    line: number,
    commented: boolean,
    change: RevisionClass,
    before?: Observation,
    after?: Observation,
  ): boolean {
    const { period } = (after ?? before)!;
    this.context.counts.observations++;
    this.context.counts[change]++;
    if (change === 'unchanged') return false;
    this.context.changeListener?.observation(this.flow, key, change, before, after);
    this.policy?.observe(
      {
        line,
        key,
        period,
        change,
        before: before?.value,
        after: after?.value,
        commented,
      },
      this.recent(period.frequency),
    );
    return true;
  }

  private warnOfRelaxedFlags(key: Key, row: SentRow, before: Observation, after: Observation): void {
    for (const id of this.flow.structure.confidentialityIds) {
      warnIfLowered(this.context.findings, { ...row, key }, id, before.attributes.get(id), after.attributes.get(id));
    }
  }

  /** Reports each row that sets OBS_STATUS P before the latest period of the series. */
  private checkProvisional(key: Key, rows: readonly SentRow[], latest: Period): void {
    for (const row of rows.filter(({ period }) => period!.isBefore(latest))) {
      const message = `Only the latest observation of a series, here ${latest.text}, may be provisional (OBS_STATUS P).`;
      this.context.findings.error('provisional-not-latest', { ...row, key }, message);
    }
  }
}

/** Replaces each Delete row that has no period with one row for each period that is stored or sent. */
function expandDeletes(rows: SentRow[], stored: Block): SentRow[] {
  if (rows.every(({ period }) => period)) return rows;
  const periods = new Map(
    [...stored.observations, ...rows].flatMap(({ period }) => (period ? [[period.id, period]] : [])),
  );
  return rows.flatMap((row) => (row.period ? row : [...periods.values()].map((period) => ({ ...row, period }))));
}

/** Returns the last period of the series after the changes, which must add or alter at least one observation. */
function findLatestPeriod(stored: Block, { observations, deleted }: ObservationChanges): Period {
  const kept = stored.observations.findLast(({ period }) => !observationAt(deleted, period))?.period;
  const sent = observations.at(-1)!.period;
  return kept && sent.isBefore(kept) ? kept : sent;
}
