/*
 * Gives each flag E that a transmission touches its state: pending or ended (see model/data/embargo.ts). The time is
 * the EMBARGO_TIME that is attached at the flag's own level or above it.
 *
 * Example: EMBARGO_TIME belongs to the series, and January's embargo has ended. A file sends February with E, and moves
 * the time to tomorrow. February is pending, and so is January again, because the new time is its time too.
 */

import { EMBARGO, servedCodeOf } from '../../model/data/embargo.js';
import { parseTime } from '../../model/data/frankfurt-time.js';
import type { Key } from '../../model/data/key.js';
import { observationAt, type Observation } from '../../model/data/series.js';
import { sameValue } from '../../model/data/value.js';
import type { Attribute, Structure } from '../../model/structures/structure.js';
import { quote } from '../../model/text.js';
import type { FindingLocation } from '../../model/transmissions/findings.js';
import type { SentRow } from '../../model/transmissions/sent-rows.js';
import { applyChange, type Block } from '../../model/vintages/block.js';
import type { AttributeMerge } from './attribute-merge.js';
import type { TransmissionContext } from './context.js';

/** The EMBARGO_TIME that applies to a flag after a transmission. */
interface EmbargoTime {
  readonly text: string | undefined;
  /** Whether the transmission has sent this time. */
  readonly isSent: boolean;
}

/** What a transmission does to one confidentiality flag. */
interface FlagUpdate {
  readonly id: string;
  /** The code after the merge, and the code before it. */
  readonly code: string | undefined;
  readonly storedCode: string | undefined;
  readonly isSent: boolean;
  /** Whether the value under the flag stays as it was. */
  readonly keepsValue: boolean;
}

/** Works out the embargoes of one flow whose DSD has EMBARGO_TIME. */
export class EmbargoMerge {
  /** The coming ends of the embargoes that are pending, in milliseconds, by the key that has the flag. */
  private readonly ends = new Map<string, Set<number>>();
  private lastParsed: { text: string; time: number | undefined } | undefined;

  constructor(
    private readonly structure: Structure,
    readonly timeAttribute: Attribute,
    private readonly context: TransmissionContext,
  ) {}

  /** Returns the key whose EMBARGO_TIME applies to a key. It is undefined if the time is attached further down. */
  timeKeyOf(key: Key): Key | undefined {
    const { level } = this.timeAttribute;
    return level?.every((position) => key.codes[position] !== '') ? key.partialKeyAt(level) : undefined;
  }

  /** Returns the coming times at which a flag of a key, or of one of its observations, is to be looked at again. */
  takeEnds(key: Key): number[] {
    const ends = [...(this.ends.get(key.text) ?? [])];
    this.ends.delete(key.text);
    return ends;
  }

  /** Gives the flags of a series or a partial key their state. `timeOwner` has the attributes of its `timeKeyOf`. */
  settleKey(merge: AttributeMerge, timeOwner: AttributeMerge | undefined): void {
    for (const id of this.structure.confidentialityIds) {
      const line = merge.lineOfSent(id);
      const code = merge.attributes.get(id);
      const update = { id, code, storedCode: merge.stored.get(id), isSent: line !== undefined, keepsValue: true };
      const settled = this.settle({ line, key: merge.key }, merge.key, update, this.timeOf(timeOwner));
      if (settled !== code) merge.attributes = merge.attributes.set(id, settled!);
    }
  }

  /** Gives the flags of an observation their state. `rows` are the rows of Replace data sets that led to `after`. */
  settleObservation(
    key: Key,
    rows: readonly SentRow[],
    before: Observation | undefined,
    after: Observation,
    timeOwner: AttributeMerge | undefined,
  ): Observation {
    const timeId = this.timeAttribute.id;
    const isSent = (id: string): boolean => rows.some((row) => row.attributes.has(id));
    const keepsValue = before !== undefined && sameValue(before.value, after.value);
    const time = timeOwner ? this.timeOf(timeOwner) : { text: after.attributes.get(timeId), isSent: isSent(timeId) };
    const place = { line: rows.at(-1)?.line, key, period: after.period };
    let { attributes } = after;
    for (const id of this.structure.confidentialityIds) {
      const code = attributes.get(id);
      const update = { id, code, storedCode: before?.attributes.get(id), isSent: isSent(id), keepsValue };
      const settled = this.settle(place, key, update, time);
      if (settled !== code) attributes = attributes.set(id, settled!);
      // The time of an earlier embargo is dropped, or else a mirror would take it for the time of this one.
      if (settled === EMBARGO.pending && update.isSent && this.hasPassed(time) && !continuesEmbargo(update))
        attributes = attributes.filter((other) => other !== timeId);
    }
    return attributes === after.attributes ? after : { ...after, attributes };
  }

  /**
   * Returns a series' changed observations, together with those that only change because the time above them has moved.
   */
  followMovedTime(
    key: Key,
    stored: Block,
    change: Pick<Block, 'observations' | 'deleted'>,
    timeOwner: AttributeMerge | undefined,
  ): readonly Observation[] {
    const { id } = this.timeAttribute;
    if (!timeOwner || timeOwner.attributes.get(id) === timeOwner.stored.get(id)) return change.observations;
    return applyChange(stored, { ...change, exists: true }).observations.flatMap((observation) => {
      if (observationAt(change.observations, observation.period)) return observation;
      const settled = this.settleObservation(key, [], observation, observation, timeOwner);
      return settled === observation ? [] : settled;
    });
  }

  /** Returns the code to store for a flag. */
  private settle(place: FindingLocation, key: Key, update: FlagUpdate, time: EmbargoTime): string | undefined {
    const { id, code, storedCode, isSent, keepsValue } = update;
    if (servedCodeOf(code) !== EMBARGO.plain) return code;
    // A derived value follows its inputs, even if an export of it is imported again.
    if (storedCode === EMBARGO.derived && keepsValue) return storedCode;
    // Whoever sent a plain E could rely on it never ending, so it takes a time only when it is sent again.
    if (code === EMBARGO.plain && !isSent) return code;

    const end = this.parse(time.text);
    if (end === undefined) {
      if (isSent || time.isSent) this.warnOfNoTime(place, id, this.describeMissingTime(id, time.text));
      return EMBARGO.pending;
    }
    if (!this.hasPassed(time)) {
      this.ends.set(key.text, (this.ends.get(key.text) ?? new Set<number>()).add(end));
      return EMBARGO.pending;
    }
    if (time.isSent || (storedCode === EMBARGO.plain && keepsValue)) {
      if (storedCode === EMBARGO.pending || storedCode === EMBARGO.plain) {
        const message = `${this.timeAttribute.id} ${time.text} has passed, so this is free from now on.`;
        this.context.findings.warning('confidentiality-lowered', place, message);
      }
      return EMBARGO.ended;
    }
    if (continuesEmbargo(update)) return storedCode;
    if (!isSent) return code === EMBARGO.ended ? code : EMBARGO.pending;
    // A new embargo must not end at once just because its sender forgot the time, and an old one is still stored.
    this.warnOfNoTime(place, id, `the stored ${this.timeAttribute.id}, ${time.text}, has already passed`);
    return EMBARGO.pending;
  }

  private timeOf(owner: AttributeMerge | undefined): EmbargoTime {
    const { id } = this.timeAttribute;
    return { text: owner?.attributes.get(id), isSent: owner?.lineOfSent(id) !== undefined };
  }

  private hasPassed({ text }: EmbargoTime): boolean {
    return (this.parse(text) ?? Infinity) <= this.context.receivedAt.getTime();
  }

  /** Parses a time. The last one is cached, because most observations of a file share theirs. */
  private parse(text: string | undefined): number | undefined {
    if (text === undefined) return undefined;
    if (this.lastParsed?.text !== text) this.lastParsed = { text, time: parseEmbargoTime(text) };
    return this.lastParsed.time;
  }

  private describeMissingTime(flagId: string, text: string | undefined): string {
    const { id, level: timeLevel } = this.timeAttribute;
    if (text !== undefined) return `${id} ${quote(text)} is not a date with a time of day`;
    const { level } = this.structure.attribute(flagId)!;
    const isBelowFlag = level && !timeLevel?.every((position) => level.includes(position));
    return isBelowFlag ? `the DSD attaches ${id} below it, where it does not count` : `it has no ${id}`;
  }

  private warnOfNoTime(place: FindingLocation, flagId: string, reason: string): void {
    const advice = `To have it published, send it with an ${this.timeAttribute.id} such as 2026-10-27T10:00:00+01:00.`;
    const message = `${flagId} is E, but ${reason}. So the value stays masked. ${advice}`;
    this.context.findings.warning('embargo-without-time', place, message);
  }
}

/** Returns the instant of an EMBARGO_TIME in milliseconds, or undefined if the text is not a date with a time. */
export function parseEmbargoTime(text: string): number | undefined {
  return parseTime(text.trim())?.getTime();
}

/** Tells whether the same value was already under an embargo. */
function continuesEmbargo({ storedCode, keepsValue }: FlagUpdate): boolean {
  return keepsValue && servedCodeOf(storedCode) === EMBARGO.plain;
}
