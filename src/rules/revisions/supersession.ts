/*
 * Finds the parts of a held transmission that later transmissions have superseded. The order of receipt decides, so the
 * release of a held transmission must not overwrite anything that was received after it.
 *
 * Example: transmission 7 revises 2023-01 and 2023-02, and is held. Transmission 8 sends 2023-02 and is accepted, so
 * its coverage is stored. When 7 is released, its 2023-01 is applied and its 2023-02 is skipped.
 */

import { Key } from '../../model/data/key.js';
import type { Period } from '../../model/data/period.js';
import { NOT_SENT } from '../../model/data/value.js';
import { sentValueOf } from '../../model/transmissions/sent-rows.js';
import type { SentDataflow } from '../../model/transmissions/transmission.js';

/** What a transmission sends or deletes under one key, without the values. The store keeps this as JSON. */
export interface Coverage {
  readonly key: string;
  /** The ids of the periods whose observations it sends or deletes. */
  readonly periods: readonly number[];
  /** The ids of the series or group attributes that it sets or deletes. */
  readonly attributes: readonly string[];
  /** For a Delete without a period: `periods` if it deletes all observations, `everything` if all attributes too. */
  readonly reach?: 'periods' | 'everything';
}

/** Returns what a transmission covers in one flow. The store keeps that while an earlier transmission is held. */
export function buildCoverage({ keys, actions }: SentDataflow): Coverage[] {
  return [...keys.values()].map(({ key, rows, edits }) => {
    // A row that only sets or deletes an observation's attribute does not supersede the observation.
    const sent = rows
      .unpack()
      .filter(
        (row) => sentValueOf(row) !== NOT_SENT || (actions[row.dataSetIndex] === 'Delete' && row.attributes.size === 0),
      );
    const withoutPeriod = sent.filter(({ period }) => !period);
    const deletesKey = withoutPeriod.some(({ value, attributes }) => value === NOT_SENT && attributes.size === 0);
    let reach: Coverage['reach'];
    if (withoutPeriod.length > 0) reach = deletesKey ? 'everything' : 'periods';
    return {
      key: key.text,
      periods: sent.flatMap(({ period }) => period?.id ?? []),
      attributes: edits.map(({ id }) => id),
      reach,
    };
  });
}

/** The coverage in one flow of the transmissions that were received after a held one, and are already accepted. */
export class LaterTransmissions {
  private readonly bySeriesKey = new Map<string, { id: number; coverage: Coverage }[]>();
  private readonly ofPartialKeys: { id: number; coverage: Coverage; key: Key }[] = [];

  constructor(later: readonly { id: number; entries: readonly Coverage[] }[]) {
    for (const { id, entries } of later) {
      for (const coverage of entries) {
        const key = Key.parse(coverage.key);
        if (key.isPartial) this.ofPartialKeys.push({ id, coverage, key });
        else this.bySeriesKey.set(coverage.key, [...(this.bySeriesKey.get(coverage.key) ?? []), { id, coverage }]);
      }
    }
  }

  /** Returns the look-ups for one key. They include what was sent under any partial key that covers it. */
  of(key: Key): SupersededBy {
    const relevant = [
      ...(this.bySeriesKey.get(key.text) ?? []),
      ...this.ofPartialKeys.filter((other) => other.key.covers(key)),
    ];
    return {
      observation: (period) =>
        relevant.findLast(({ coverage }) => coverage.reach ?? coverage.periods.includes(period.id))?.id,
      attribute: (id) =>
        relevant.findLast(({ coverage }) => coverage.reach === 'everything' || coverage.attributes.includes(id))?.id,
    };
  }
}

/** Gives the id of a later transmission that has sent or deleted an observation or an attribute, if there is one. */
export interface SupersededBy {
  observation(period: Period): number | undefined;
  attribute(id: string): number | undefined;
}
