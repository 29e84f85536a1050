import { ParseError } from '../../model/errors.js';
import type { Findings } from '../../model/transmissions/findings.js';
import type { Period } from '../../model/data/period.js';
import type { Action, FlowSink, KeySink, SentAttributes } from '../../model/transmissions/sink.js';
import { quote } from '../../model/text.js';
import { createAttributeCache, type AttributeCache } from '../attribute-cache.js';
import { slotsOf } from './cell.js';
import { partsOf, escapeEdifact } from './segments.js';
import { readPeriods } from './time.js';

/** What an ARR segment is about. Without periods, that is the series or the sibling group itself. */
export interface Target {
  readonly key: KeySink;
  readonly periods?: readonly Period[];
}

/** Reads the ARR segments that hold observations and deletions. */
export class Arrays {
  readonly attributesOf: AttributeCache;
  private readonly slots: readonly string[];
  /** Most cells end as the one before does, and most arrays cover the same periods. */
  private last: { flags: string; attributes: SentAttributes } | undefined;
  private range: { text: string; periods: Period[] | string } | undefined;

  constructor(
    readonly flow: FlowSink,
    readonly action: Action,
    private readonly missing: string,
    readonly findings: Findings,
  ) {
    this.attributesOf = createAttributeCache(flow);
    this.slots = slotsOf(flow.structure);
  }

  read([, position, head, ...cells]: string[], line: number): void {
    if (position !== '')
      throw new ParseError(
        position === '0'
          ? 'Deleting a whole data set is refused. Name its series.'
          : 'An array of observations begins ARR++, and one of attributes follows FNS.',
      );
    const parts = partsOf(head);
    const { length } = this.flow.structure.dimensions;
    const target = this.target(parts.slice(0, length + 2), line);
    if (!target) return;
    const { key, periods } = target;
    if (this.action === 'Delete') {
      for (const period of periods ?? [undefined]) key.row(line, period?.text ?? '', undefined, this.attributesOf([]));
      return;
    }
    if (parts.length > length + 2 || cells.length > 0)
      cells.unshift(
        parts
          .slice(length + 2)
          .map(escapeEdifact)
          .join(':'),
      );
    if (cells.length !== (periods?.length ?? 0)) {
      const message = `The array has ${cells.length} cells for ${periods?.length ?? 'no'} periods. Give one for each period, empty where it is skipped.`;
      return this.findings.error('bad-period', { line }, message);
    }
    for (let at = 0; at < cells.length; at++) if (cells[at] !== '') this.readCell(key, periods![at]!, cells[at]!, line);
  }

  /** Takes a code for each dimension, and then perhaps a period or a range with its format. Undefined, with a finding, if they are wrong. */
  target(parts: readonly string[], line: number): Target | undefined {
    const { dimensions, definition } = this.flow.structure;
    const { length } = dimensions;
    if (parts.length !== length && parts.length !== length + 2) {
      const message = `${quote(parts.join(':'))} is not the ${length} codes of a key of ${definition.id}, with or without a period and its format.`;
      return void this.findings.error('bad-key', { line }, message);
    }
    const codes = parts.slice(0, length);
    const key = this.flow.key(codes);
    key.reportKeyErrors(line);
    if (parts.length === length) return { key };
    if (codes.includes(''))
      return void this.findings.error('bad-key', { line }, 'A key with a period needs every dimension.');
    const text = `${parts[length]}:${parts[length + 1]}`;
    if (this.range?.text !== text) this.range = { text, periods: readPeriods(parts[length]!, parts[length + 1]!) };
    const { periods } = this.range;
    return typeof periods === 'string' ? void this.findings.error('bad-period', { line }, periods) : { key, periods };
  }

  private readCell(key: KeySink, period: Period, cell: string, line: number): void {
    const end = cell.indexOf(':');
    const [raw, flags] = end < 0 ? [cell, ''] : [cell.slice(0, end), cell.slice(end + 1)];
    if (this.last?.flags !== flags) {
      const given = partsOf(flags);
      if (given.length > this.slots.length)
        throw new ParseError(`The cell ${quote(cell)} has more than a value, a status, a flag and a pre-break value.`);
      this.last = {
        flags,
        attributes: this.attributesOf(
          given.flatMap((text, at) => (text === '' ? [] : [[this.slots[at]!, text] as const])),
        ),
      };
    }
    const value = raw.includes('?') ? partsOf(raw)[0]! : raw;
    key.row(line, period.text, value === this.missing ? 'NaN' : value.trim() || undefined, this.last.attributes);
  }
}
