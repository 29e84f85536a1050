/*
 * Reads ARR segments. One has a series key, a period or a range of periods with its format code, and then a cell for
 * each period. A cell is value:OBS_STATUS:OBS_CONF:OBS_PRE_BREAK, and an empty cell skips its period. This array sends
 * January and March:
 *
 *   ARR++M:DE:BREAD:202401202403:710:1.5:A:F++1.7:P'
 */

import type { Period } from '../../model/data/period.js';
import { ParseError } from '../../model/errors.js';
import { quote } from '../../model/text.js';
import type { Findings } from '../../model/transmissions/findings.js';
import type { Action, FlowSink, KeySink, SentAttributes } from '../../model/transmissions/sink.js';
import { createAttributeCache, type AttributeCache } from '../attribute-cache.js';
import { cellAttributeIdsOf } from './cell.js';
import { escapeEdifact, splitComponents } from './segments.js';
import { readPeriods } from './time.js';

/** The key and the periods that an ARR segment names. Without periods, it names the series or sibling group itself. */
export interface ArrayTarget {
  readonly key: KeySink;
  readonly periods?: readonly Period[];
}

/** Reads the ARR segments before FNS, which hold observations or deletions. */
export class ArrayReader {
  readonly attributesOf: AttributeCache;
  /** The ids of the attributes that follow the value in a cell. */
  private readonly cellAttributeIds: readonly string[];
  /** The flags of the last cell. Most cells have the same flags as the one before. */
  private lastCell: { flags: string; attributes: SentAttributes } | undefined;
  /** The last range of periods, or its error message. Most arrays cover the same range as the one before. */
  private lastRange: { text: string; periods: Period[] | string } | undefined;

  constructor(
    readonly flow: FlowSink,
    readonly action: Action,
    /** The text that stands for a missing value in this message. */
    private readonly missingValue: string,
    readonly findings: Findings,
  ) {
    this.attributesOf = createAttributeCache(flow);
    this.cellAttributeIds = cellAttributeIdsOf(flow.structure);
  }

  read([, position, head, ...cells]: string[], line: number): void {
    if (position !== '')
      throw new ParseError(
        position === '0'
          ? 'Deleting a whole data set is refused. Name its series.'
          : 'An array of observations begins ARR++, and one of attributes follows FNS.',
      );
    const parts = splitComponents(head);
    const { length } = this.flow.structure.dimensions;
    const target = this.readTarget(parts.slice(0, length + 2), line);
    if (!target) return;
    const { key, periods } = target;
    if (this.action === 'Delete') {
      for (const period of periods ?? [undefined]) key.row(line, period?.text ?? '', undefined, this.attributesOf([]));
      return;
    }
    // The first cell shares its element with the key and the periods, so it is put together again from their rest.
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

  /**
   * Reads a code for each dimension and then, optionally, a period or a range with its format code. Returns undefined,
   * with a finding, if they are wrong.
   */
  readTarget(parts: readonly string[], line: number): ArrayTarget | undefined {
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
    if (this.lastRange?.text !== text)
      this.lastRange = { text, periods: readPeriods(parts[length]!, parts[length + 1]!) };
    const { periods } = this.lastRange;
    return typeof periods === 'string' ? void this.findings.error('bad-period', { line }, periods) : { key, periods };
  }

  private readCell(key: KeySink, period: Period, cell: string, line: number): void {
    const end = cell.indexOf(':');
    const [raw, flags] = end < 0 ? [cell, ''] : [cell.slice(0, end), cell.slice(end + 1)];
    if (this.lastCell?.flags !== flags) {
      const flagTexts = splitComponents(flags);
      if (flagTexts.length > this.cellAttributeIds.length)
        throw new ParseError(`The cell ${quote(cell)} has more than a value, a status, a flag and a pre-break value.`);
      this.lastCell = {
        flags,
        attributes: this.attributesOf(
          flagTexts.flatMap((text, at) => (text === '' ? [] : [[this.cellAttributeIds[at]!, text] as const])),
        ),
      };
    }
    const value = raw.includes('?') ? splitComponents(raw)[0]! : raw;
    key.row(
      line,
      period.text,
      value === this.missingValue ? 'NaN' : value.trim() || undefined,
      this.lastCell.attributes,
    );
  }
}
