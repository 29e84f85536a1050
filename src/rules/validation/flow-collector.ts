/*
 * Validates a file's rows for one flow as they are read, and collects them by key. It checks what needs no stored data:
 * codes, periods, values and attributes. Each attribute is filed under the key that it attaches to.
 *
 * Example: a CSV row has the key M.DE.A20, a value for 2024-03, an OBS_STATUS and a TITLE. The value and OBS_STATUS
 * become a row of M.DE.A20. TITLE attaches to the sibling group, so it becomes an edit of the partial key .DE.A20.
 */

import { Attributes } from '../../model/data/attributes.js';
import { Key } from '../../model/data/key.js';
import { Period, type Frequency } from '../../model/data/period.js';
import { INVALID, NOT_SENT, parseValue } from '../../model/data/value.js';
import type { Flow } from '../../model/families/flow.js';
import type { Structure } from '../../model/structures/structure.js';
import { copyString, quote, toPrintable } from '../../model/text.js';
import type { FindingMessage, Findings } from '../../model/transmissions/findings.js';
import { SentRows } from '../../model/transmissions/sent-rows.js';
import type { Action, FlowSink, KeySink, SentAttributes, Violation } from '../../model/transmissions/sink.js';
import type { AttributeEdit, SentKey } from '../../model/transmissions/transmission.js';
import { checkAttributes, checkDimensionCode, suggestComponent } from './components.js';

/**
 * How many invalid keys are cached. The cache only serves to mark their errors as repeats, which does not justify
 * unbounded memory.
 */
const MAX_INVALID_KEYS = 10_000;

const PERIOD_EXAMPLES: Record<Frequency, string> = {
  year: '2024',
  'half-year': '2024-S1',
  quarter: '2024-Q1',
  month: '2024-03',
  week: '2024-W09',
  day: '2024-03-31',
};

/** Collects the rows that a file has for one flow. */
export class FlowCollector implements FlowSink {
  readonly keys = new Map<string, SentKey>();
  /** The collector of each key, by its codes as the file writes them. */
  private readonly collectors = new Map<string, KeyCollector>();
  private invalidKeyCount = 0;
  /** The series that was used last. Its number of rows is the first guess at the length of the next one. */
  private lastSeries: SentKey | undefined;

  constructor(
    readonly flow: Flow,
    readonly actions: readonly Action[],
    readonly findings: Findings,
  ) {}

  get structure(): Structure {
    return this.flow.structure;
  }

  key(codes: readonly string[]): KeySink {
    const cacheKey = codes.join('\0');
    let collector = this.collectors.get(cacheKey);
    if (!collector) {
      collector = new KeyCollector(this, new Key(codes.map((code) => copyString(code.trim()))));
      if (collector.isValid || this.invalidKeyCount++ < MAX_INVALID_KEYS) this.collectors.set(cacheKey, collector);
    }
    return collector;
  }

  attributes(sent: Iterable<readonly [string, string]>): SentAttributes {
    return checkAttributes(this.structure, sent);
  }

  resemblesComponent(name: string): boolean {
    return suggestComponent(this.structure, name) !== undefined;
  }

  /** Returns the entry that collects a key's rows and edits. A new entry records `line` as the key's first line. */
  findOrAddKey(key: Key, line: number): SentKey {
    let sent = this.keys.get(key.text);
    if (!sent) {
      sent = { key, line, rows: new SentRows(this.lastSeries?.rows.length), edits: [] };
      this.keys.set(key.text, sent);
    }
    if (!key.isPartial) this.lastSeries = sent;
    return sent;
  }
}

/** Checks the rows of one key, and adds them to the flow's collector. */
class KeyCollector implements KeySink {
  /** What is wrong with the codes of the key. */
  private readonly violations: readonly Violation[];
  readonly frequency: Frequency | undefined;
  private sent: SentKey | undefined;
  private lastPeriod: Period | undefined;
  private hasReportedKeyErrors = false;
  private hasReportedPartialKey = false;
  // A table repeats the series' attributes on every row. The last ones are remembered, so that repeats can be skipped.
  private lastEdits = Attributes.none;
  private lastEditsDataSet = -1;
  private lastInvalidAttributes: SentAttributes | undefined;

  constructor(
    private readonly owner: FlowCollector,
    private readonly key: Key,
  ) {
    const { structure } = owner;
    this.violations = key.codes.flatMap((code, at) =>
      code === '' ? [] : (checkDimensionCode(structure.dimensions[at]!, code) ?? []),
    );
    this.frequency = structure.frequencyOf(key);
  }

  get isValid(): boolean {
    return this.violations.length === 0;
  }

  reportKeyErrors(line: number): void {
    for (const { rule, message } of this.violations)
      this.fail(rule, line, undefined, message, this.hasReportedKeyErrors);
    this.hasReportedKeyErrors = true;
  }

  row(line: number, periodText: string, valueText: string | undefined, attributes: SentAttributes): void {
    const dataSetIndex = this.owner.actions.length - 1;
    const isDelete = this.owner.actions[dataSetIndex] === 'Delete';
    const period = periodText === '' ? undefined : this.readPeriod(line, periodText);
    let value: number | undefined = NOT_SENT;
    // In a Delete, a value only marks the observation for deletion, so its text is not read.
    if (valueText !== undefined) value = isDelete ? 0 : parseValue(valueText);
    if (value === undefined) {
      const advice = 'Write a finite number, without a unit or a per cent sign, or NaN if it is missing.';
      this.fail('bad-value', line, period, `OBS_VALUE ${quote(valueText!)} is not a number. ${advice}`);
    }
    const hasValidAttributes =
      attributes.violations.length === 0 || this.reportAttributeErrors(line, period, attributes, isDelete);
    if (this.violations.length > 0) return;
    if ((periodText !== '' && !period) || value === undefined || !hasValidAttributes) {
      // The row is kept as `INVALID`. Its key, period and OBS_STATUS then get the later checks too, so that one receipt
      // lists all its errors.
      const { rows } = this.owner.findOrAddKey(this.key, line);
      if (period && !isDelete && !this.key.isPartial)
        rows.push(dataSetIndex, line, period, INVALID, hasValidAttributes ? attributes.observation : Attributes.none);
      return;
    }

    if (attributes.seriesAttributes.size > 0) this.addEdits(dataSetIndex, line, attributes.seriesAttributes, isDelete);
    const concernsObservation = value !== NOT_SENT || attributes.observation.size > 0;
    if (isDelete) {
      // A Delete that names only series or group attributes deletes those. As a row, it would delete the data too.
      if (!concernsObservation && attributes.seriesAttributes.size > 0) return;
    } else if (!concernsObservation || !period || this.key.isPartial) {
      this.reportSkippedRow(line, period, concernsObservation);
      return;
    }
    this.sent ??= this.owner.findOrAddKey(this.key, line);
    this.sent.rows.push(dataSetIndex, line, period, value, attributes.observation);
  }

  /** Parses TIME_PERIOD. Reports an error and returns undefined unless it is a real period of the series' frequency. */
  private readPeriod(line: number, text: string): Period | undefined {
    const period = Period.parse(text, this.lastPeriod) ?? Period.parse(text.trim());
    if (period && (period.frequency === this.frequency || !this.frequency)) {
      this.lastPeriod = period;
      return period;
    }
    const wanted = this.frequency ?? 'month';
    const problem = period
      ? `is a ${period.frequency}, but the series has a value each ${wanted}`
      : 'is not a real period';
    this.fail(
      'bad-period',
      line,
      period,
      `TIME_PERIOD ${quote(text)} ${problem}. Write it like ${PERIOD_EXAMPLES[wanted]}.`,
    );
    return undefined;
  }

  /**
   * Reports the errors in a row's attributes, and returns whether the row is usable all the same.
   * A Delete reads only the ids of attributes, so errors in their texts do not count there.
   */
  private reportAttributeErrors(
    line: number,
    period: Period | undefined,
    attributes: SentAttributes,
    isDelete: boolean,
  ): boolean {
    const violations = attributes.violations.filter(({ isInValue }) => !(isDelete && isInValue));
    for (const { rule, message } of violations)
      this.fail(rule, line, period, message, attributes === this.lastInvalidAttributes);
    this.lastInvalidAttributes = attributes;
    return violations.length === 0;
  }

  /** Reports why a row of a Replace gives no observation. A row that only sets series attributes gets no finding. */
  private reportSkippedRow(line: number, period: Period | undefined, concernsObservation: boolean): void {
    const { findings, structure } = this.owner;
    if (!concernsObservation) {
      const message =
        'The row has neither a value nor a status, so no observation is sent. Write NaN for a missing value.';
      if (period) findings.warning('empty-value', { line, key: this.key, period }, message);
      return;
    }
    if (!period)
      this.fail('bad-period', line, period, 'A value, or an attribute of an observation, needs a TIME_PERIOD.');
    if (this.key.isPartial) {
      const lacking = structure.dimensions.filter((_, at) => this.key.codes[at] === '').map(({ id }) => id);
      this.fail('bad-key', line, period, `The key lacks ${lacking.join(', ')}.`, this.hasReportedPartialKey);
      this.hasReportedPartialKey = true;
    }
  }

  /** Files each of a row's series and group attributes under the key that it attaches to. */
  private addEdits(dataSetIndex: number, line: number, attributes: Attributes, isDelete: boolean): void {
    if (dataSetIndex === this.lastEditsDataSet && attributes.equals(this.lastEdits)) return;
    this.lastEdits = attributes;
    this.lastEditsDataSet = dataSetIndex;
    const { structure } = this.owner;
    for (const [id, value] of attributes) {
      const level = structure.attribute(id)!.level!;
      const lacking = isDelete ? [] : level.filter((at) => this.key.codes[at] === '');
      if (lacking.length > 0) {
        const ids = lacking.map((at) => structure.dimensions[at]!.id).join(', ');
        this.fail('bad-key', line, undefined, `The key lacks ${ids}, which ${id} attaches to.`);
      } else {
        this.addEdit(this.owner.findOrAddKey(this.key.partialKeyAt(level), line), {
          dataSetIndex,
          line,
          id,
          value: isDelete ? undefined : value,
        });
      }
    }
  }

  /** Adds an edit, unless its data set already has one for that attribute. Two different values are an error. */
  private addEdit({ edits }: SentKey, edit: AttributeEdit): void {
    // The search goes backwards, and stops at the same attribute or at the first edit of an earlier data set.
    const earlier = edits.findLast(({ id, dataSetIndex }) => id === edit.id || dataSetIndex !== edit.dataSetIndex);
    if (earlier?.dataSetIndex !== edit.dataSetIndex) edits.push(edit);
    else if (earlier.value !== edit.value) {
      const message = `${edit.id} is ${quote(edit.value!)} here and ${quote(earlier.value!)} on ${this.owner.findings.citeLine(earlier.line)}. Send one.`;
      this.fail('duplicate', edit.line, undefined, message);
    }
  }

  private fail(
    rule: string,
    line: number,
    period: Period | undefined,
    message: FindingMessage,
    repeated = false,
  ): void {
    // An invalid key can hold any text, so it is shortened and made printable for the receipt.
    const key = this.violations.length > 0 ? { text: toPrintable(this.key.text.slice(0, 300)) } : this.key;
    this.owner.findings.error(rule, { line, key, period, repeated }, message);
  }
}
