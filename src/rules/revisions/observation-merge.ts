import { Attributes } from '../../model/data/attributes.js';
import type { Findings } from '../../model/transmissions/findings.js';
import { FREE, OBS_PRE_BREAK, OBS_STATUS, STATUS } from '../../model/data/flags.js';
import type { Flow } from '../../model/families/flow.js';
import type { Key } from '../../model/data/key.js';
import { valueOf, type SentRow } from '../../model/transmissions/sent-rows.js';
import type { Observation } from '../../model/data/series.js';
import { MISSING, NOT_SENT } from '../../model/data/value.js';
import { warnFlagKept } from './attribute-merge.js';
import type { TransmissionContext } from './context.js';

/** The attributes that are one unit with the value: in a family, sending the value replaces them all. */
export function attributesReplacedWithValue({ family, structure }: Flow): string[] {
  const ids = family ? [OBS_STATUS, OBS_PRE_BREAK, ...structure.flags] : [];
  return ids.filter((id) => structure.attribute(id) && !structure.attribute(id)!.level);
}

/** Works out what one row makes of one observation. */
export class ObservationMerge {
  private readonly unit: readonly string[];
  private readonly flags: readonly string[];
  private readonly findings: Findings;
  private last: { sent: Attributes; kept: Attributes; missing: boolean; result: Attributes } | undefined;

  constructor(
    flow: Flow,
    private readonly context: TransmissionContext,
  ) {
    this.flags = flow.structure.flags;
    this.unit = attributesReplacedWithValue(flow);
    this.findings = context.findings;
  }

  /** What outlives a deleted observation: its flag. */
  tombstoneOf({ period, attributes }: Observation): Observation {
    return { period, value: MISSING, attributes: attributes.filter((id) => this.flags.includes(id)) };
  }

  /** `remains` are those of an earlier observation of that period, if one was deleted. */
  replace(
    key: Key,
    row: SentRow,
    current: Observation | undefined,
    remains: Observation | undefined,
  ): Observation | undefined {
    const value = valueOf(row);
    if (value !== NOT_SENT) {
      const kept = (current ?? remains)?.attributes ?? Attributes.none;
      return {
        period: row.period!,
        value,
        attributes: this.attributesWithValue(row.attributes, kept, Number.isNaN(value)),
      };
    }
    if (this.needsValue(key, row)) return current;
    if (current) return { ...current, attributes: current.attributes.with(row.attributes) };
    this.findings.warning(
      'no-observation',
      { ...row, key },
      'No observation is sent or stored for these attributes, so they are dropped.',
    );
    return undefined;
  }

  delete(key: Key, row: SentRow, current: Observation | undefined): Observation | undefined {
    if (row.value !== NOT_SENT || row.attributes.size === 0) return undefined;
    if (this.needsValue(key, row) || !current) return current;
    for (const id of this.flags)
      if (row.attributes.has(id) && current.attributes.has(id)) warnFlagKept(this.findings, { ...row, key }, id);
    const attributes = current.attributes.filter((id) => !row.attributes.has(id) || this.flags.includes(id));
    return { ...current, attributes };
  }

  private needsValue(key: Key, row: SentRow): boolean {
    const flags = this.unit.filter((id) => row.attributes.has(id));
    if (flags.length === 0) return false;
    const message = `${flags.join(' and ')} can only change together with the value. Send the value with its flags.`;
    this.findings.error('value-required', { ...row, key }, message);
    return true;
  }

  /** Neighbouring observations mostly get the same result, so the last one is kept. */
  private attributesWithValue(sent: Attributes, kept: Attributes, missing: boolean): Attributes {
    const { last } = this;
    if (last?.sent === sent && last.kept === kept && last.missing === missing) return last.result;
    const fallbacks = this.unit.flatMap((id): [string, string][] => {
      if (id === OBS_STATUS) return [[id, missing ? STATUS.cannotExist : STATUS.normal]];
      if (id === OBS_PRE_BREAK) return [];
      // The ECB's downloads carry no flags, and loading one must not free what a reporter has flagged.
      return [[id, (this.context.sender.role === 'compiler' ? kept.get(id) : undefined) ?? FREE]];
    });
    const result = kept
      .filter((id) => !this.unit.includes(id))
      .with(Attributes.of(fallbacks))
      .with(sent);
    this.last = { sent, kept, missing, result };
    return result;
  }
}
