import { Key } from '../../model/data/key.js';
import type { Period } from '../../model/data/period.js';
import { valueOf } from '../../model/transmissions/sent-rows.js';
import type { SentDataflow } from '../../model/transmissions/transmission.js';
import { NOT_SENT } from '../../model/data/value.js';

/** What a transmission says anything about under one key, as plain data for the store. */
export interface Coverage {
  readonly key: string;
  readonly periods: readonly number[];
  readonly attributes: readonly string[];
  /** Whether it reaches the observations of all periods, or all that is under the key. */
  readonly reach?: 'periods' | 'everything';
}

/** A transmission's marks on one flow. They are kept for as long as one that was received earlier is held. */
export function coverageOf({ keys, actions }: SentDataflow): Coverage[] {
  return [...keys.values()].map(({ key, rows, edits }) => {
    // A row that only sets or deletes an attribute of an observation does not hold that observation.
    const sent = rows
      .unpack()
      .filter(
        (row) => valueOf(row) !== NOT_SENT || (actions[row.dataSetIndex] === 'Delete' && row.attributes.size === 0),
      );
    const open = sent.filter(({ period }) => !period);
    const wipes = open.some(({ value, attributes }) => value === NOT_SENT && attributes.size === 0);
    return {
      key: key.text,
      periods: sent.flatMap(({ period }) => period?.id ?? []),
      attributes: edits.map(({ id }) => id),
      reach: wipes ? 'everything' : open.length > 0 ? 'periods' : undefined,
    };
  });
}

/** Tells which transmission, received after a held one and accepted before it, has the last word on something. */
export class LaterTransmissions {
  private readonly exact = new Map<string, { id: number; mark: Coverage }[]>();
  private readonly partial: { id: number; mark: Coverage; key: Key }[] = [];

  constructor(later: readonly { id: number; marks: readonly Coverage[] }[]) {
    for (const { id, marks } of later) {
      for (const mark of marks) {
        const key = Key.parse(mark.key);
        if (key.isPartial) this.partial.push({ id, mark, key });
        else this.exact.set(mark.key, [...(this.exact.get(mark.key) ?? []), { id, mark }]);
      }
    }
  }

  /** For one key: the id of the transmission that holds an observation, or sets or deletes an attribute. */
  of(key: Key): SupersededBy {
    const marks = [...(this.exact.get(key.text) ?? []), ...this.partial.filter((other) => other.key.covers(key))];
    return {
      observation: (period) => marks.findLast(({ mark }) => mark.reach ?? mark.periods.includes(period.id))?.id,
      attribute: (id) => marks.findLast(({ mark }) => mark.reach === 'everything' || mark.attributes.includes(id))?.id,
    };
  }
}

export interface SupersededBy {
  observation(period: Period): number | undefined;
  attribute(id: string): number | undefined;
}
