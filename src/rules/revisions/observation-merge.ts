/*
 * Applies one sent row to one observation. In a flow with a family file, the value, OBS_STATUS, OBS_CONF and
 * OBS_PRE_BREAK change together: sending the value replaces all four. Other attributes stay until they are sent or
 * deleted.
 *
 * Example: the store has 100 with OBS_STATUS P, OBS_CONF C and an OBS_COM, and a reporter sends just the value 101.
 * The result is 101 with OBS_STATUS A, OBS_CONF F and the same OBS_COM.
 */

import { Attributes } from '../../model/data/attributes.js';
import { OBS_CONF_FREE, OBS_PRE_BREAK, OBS_STATUS, STATUS } from '../../model/data/flags.js';
import type { Key } from '../../model/data/key.js';
import { SECONDARY_MARK } from '../../model/data/secondary-mark.js';
import type { Observation } from '../../model/data/series.js';
import { MISSING, NOT_SENT } from '../../model/data/value.js';
import type { Flow } from '../../model/families/flow.js';
import type { Findings } from '../../model/transmissions/findings.js';
import { sentValueOf, type SentRow } from '../../model/transmissions/sent-rows.js';
import { warnFlagKept } from './attribute-merge.js';
import type { TransmissionContext } from './context.js';

/**
 * Returns the ids of the attributes that are replaced whenever an observation's value is sent. A flow without a family
 * file has none, and merges as the SDMX standard says.
 */
export function attributesReplacedWithValue({ family, structure }: Flow): string[] {
  const ids = family ? [OBS_STATUS, OBS_PRE_BREAK, ...structure.confidentialityIds] : [];
  return ids.filter((id) => structure.attribute(id) && !structure.attribute(id)!.level);
}

/** Applies the rows of one flow to their observations, and reports the rows that cannot be applied. */
export class ObservationMerge {
  private readonly replacedWithValue: readonly string[];
  private readonly flagIds: readonly string[];
  private readonly findings: Findings;
  private last: { sent: Attributes; kept: Attributes; isMissing: boolean; result: Attributes } | undefined;

  constructor(
    flow: Flow,
    private readonly context: TransmissionContext,
  ) {
    this.flagIds = flow.structure.confidentialityIds;
    this.replacedWithValue = attributesReplacedWithValue(flow);
    this.findings = context.findings;
  }

  /**
   * Returns what the store keeps of a deleted observation: its period, its confidentiality flags and its secondary
   * mark.
   */
  tombstoneOf({ period, attributes }: Observation): Observation {
    const kept = attributes.filter((id) => id === SECONDARY_MARK || this.flagIds.includes(id));
    return { period, value: MISSING, attributes: kept };
  }

  /**
   * Applies a row of a Replace data set, and returns the resulting observation, if there is one.
   * `tombstone` is what is left of an earlier observation of that period, if one was deleted.
   */
  replace(
    key: Key,
    row: SentRow,
    current: Observation | undefined,
    tombstone: Observation | undefined,
  ): Observation | undefined {
    const value = sentValueOf(row);
    if (value !== NOT_SENT) {
      const kept = (current ?? tombstone)?.attributes ?? Attributes.none;
      return {
        period: row.period!,
        value,
        attributes: this.mergeAttributes(row.attributes, kept, Number.isNaN(value)),
      };
    }
    if (this.checkNeedsValue(key, row)) return current;
    if (current) return { ...current, attributes: current.attributes.with(row.attributes) };
    this.findings.warning(
      'no-observation',
      { ...row, key },
      'No observation is sent or stored for these attributes, so they are dropped.',
    );
    return undefined;
  }

  /**
   * Applies a row of a Delete data set, and returns what is left. A row with attributes and no value deletes only those
   * attributes, apart from confidentiality flags. Any other row deletes the observation.
   */
  delete(key: Key, row: SentRow, current: Observation | undefined): Observation | undefined {
    if (row.value !== NOT_SENT || row.attributes.size === 0) return undefined;
    if (this.checkNeedsValue(key, row) || !current) return current;
    for (const id of this.flagIds)
      if (row.attributes.has(id) && current.attributes.has(id)) warnFlagKept(this.findings, { ...row, key }, id);
    const attributes = current.attributes.filter((id) => !row.attributes.has(id) || this.flagIds.includes(id));
    return { ...current, attributes };
  }

  /** For a row without a value: reports an error and returns true if it has attributes that only change with one. */
  private checkNeedsValue(key: Key, row: SentRow): boolean {
    const ids = this.replacedWithValue.filter((id) => row.attributes.has(id));
    if (ids.length === 0) return false;
    const message = `${ids.join(' and ')} can only change together with the value. Send the value with its flags.`;
    this.findings.error('value-required', { ...row, key }, message);
    return true;
  }

  /**
   * Returns the attributes of an observation whose value is sent. `kept` are the attributes that it had before.
   * The last result is cached, because consecutive observations mostly have the same attributes.
   */
  private mergeAttributes(sent: Attributes, kept: Attributes, isMissing: boolean): Attributes {
    const { last } = this;
    if (last?.sent === sent && last.kept === kept && last.isMissing === isMissing) return last.result;
    const fallbacks = this.replacedWithValue.flatMap((id): [string, string][] => {
      if (id === OBS_STATUS) return [[id, isMissing ? STATUS.cannotExist : STATUS.normal]];
      if (id === OBS_PRE_BREAK) return [];
      // A compiler who sends no flag keeps the stored one. The ECB's downloads carry no flags, and loading one must not
      // publish what a reporter has flagged.
      return [[id, (this.context.sender.role === 'compiler' ? kept.get(id) : undefined) ?? OBS_CONF_FREE]];
    });
    const result = kept
      .filter((id) => !this.replacedWithValue.includes(id))
      .with(Attributes.of(fallbacks))
      .with(sent);
    this.last = { sent, kept, isMissing, result };
    return result;
  }
}
