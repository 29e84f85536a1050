import { Attributes } from '../../model/data/attributes.js';
import type { Findings, Message } from '../../model/transmissions/findings.js';
import type { Flow } from '../../model/families/flow.js';
import { Key } from '../../model/data/key.js';
import { Period, type Frequency } from '../../model/data/period.js';
import { SentRows } from '../../model/transmissions/sent-rows.js';
import type { Action, Violation, FlowSink, KeySink, SentAttributes } from '../../model/transmissions/sink.js';
import type { Structure } from '../../model/structures/structure.js';
import { copyString, printable, quote } from '../../model/text.js';
import type { AttributeEdit, SentKey } from '../../model/transmissions/transmission.js';
import { NOT_SENT, parseValue, INVALID } from '../../model/data/value.js';
import { checkAttributes, dimensionFault, nearestComponent } from './components.js';

/** A faulty key is only remembered to tell its repeats, which is not worth memory without bound. */
const MAX_FAULTY_KEYS = 10_000;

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
  private readonly collectors = new Map<string, KeyCollector>();
  private faultyKeys = 0;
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
    const spelling = codes.join('\0');
    let collector = this.collectors.get(spelling);
    if (!collector) {
      collector = new KeyCollector(this, new Key(codes.map((code) => copyString(code.trim()))));
      if (collector.isValid || this.faultyKeys++ < MAX_FAULTY_KEYS) this.collectors.set(spelling, collector);
    }
    return collector;
  }

  attributes(sent: Iterable<readonly [string, string]>): SentAttributes {
    return checkAttributes(this.structure, sent);
  }

  resembles(name: string): boolean {
    return nearestComponent(this.structure, name) !== undefined;
  }

  sentFor(key: Key, line: number): SentKey {
    let sent = this.keys.get(key.text);
    if (!sent)
      this.keys.set(key.text, (sent = { key, line, rows: new SentRows(this.lastSeries?.rows.length), edits: [] }));
    if (!key.isPartial) this.lastSeries = sent;
    return sent;
  }
}

/** Checks the rows of one key, and keeps the sound ones. */
class KeyCollector implements KeySink {
  private readonly faults: readonly Violation[];
  readonly frequency: Frequency | undefined;
  private sent: SentKey | undefined;
  private lastPeriod: Period | undefined;
  private mentioned = false;
  private reportedPartial = false;
  // A table repeats a series' attributes on each of its rows.
  private lastHigher = Attributes.none;
  private lastHigherStep = -1;
  private lastFaulty: SentAttributes | undefined;

  constructor(
    private readonly owner: FlowCollector,
    private readonly key: Key,
  ) {
    const { structure } = owner;
    this.faults = key.codes.flatMap((code, at) =>
      code === '' ? [] : (dimensionFault(structure.dimensions[at]!, code) ?? []),
    );
    this.frequency = structure.frequencyOf(key);
  }

  get isValid(): boolean {
    return this.faults.length === 0;
  }

  reportKeyErrors(line: number): void {
    for (const { rule, message } of this.faults) this.fail(rule, line, undefined, message, this.mentioned);
    this.mentioned = true;
  }

  row(line: number, periodText: string, valueText: string | undefined, attributes: SentAttributes): void {
    const dataSetIndex = this.owner.actions.length - 1;
    const deleting = this.owner.actions[dataSetIndex] === 'Delete';
    const period = periodText === '' ? undefined : this.readPeriod(line, periodText);
    // In a Delete, a value is only a mark.
    const value = valueText === undefined ? NOT_SENT : deleting ? 0 : parseValue(valueText);
    if (value === undefined) {
      const advice = 'Write a finite number, without a unit or a per cent sign, or NaN if it is missing.';
      this.fail('bad-value', line, period, `OBS_VALUE ${quote(valueText!)} is not a number. ${advice}`);
    }
    const attributesAreSound =
      attributes.violations.length === 0 || this.reportFaults(line, period, attributes, deleting);
    if (this.faults.length > 0) return;
    if ((periodText !== '' && !period) || value === undefined || !attributesAreSound) {
      // Its key, period and status can still be checked, so that the sender hears of all its errors at once.
      const { rows } = this.owner.sentFor(this.key, line);
      if (period && !deleting && !this.key.isPartial)
        rows.push(dataSetIndex, line, period, INVALID, attributesAreSound ? attributes.observation : Attributes.none);
      return;
    }

    if (attributes.seriesAttributes.size > 0) this.addEdits(dataSetIndex, line, attributes.seriesAttributes, deleting);
    const concernsObservation = value !== NOT_SENT || attributes.observation.size > 0;
    if (deleting) {
      if (!concernsObservation && attributes.seriesAttributes.size > 0) return;
    } else if (!concernsObservation || !period || this.key.isPartial) {
      this.explainSkipping(line, period, concernsObservation);
      return;
    }
    (this.sent ??= this.owner.sentFor(this.key, line)).rows.push(
      dataSetIndex,
      line,
      period,
      value,
      attributes.observation,
    );
  }

  private readPeriod(line: number, text: string): Period | undefined {
    const period = Period.parse(text, this.lastPeriod) ?? Period.parse(text.trim());
    if (period && (period.frequency === this.frequency || !this.frequency)) return (this.lastPeriod = period);
    const wanted = this.frequency ?? 'month';
    const fault = period
      ? `is a ${period.frequency}, but the series has a value each ${wanted}`
      : 'is not a real period';
    this.fail(
      'bad-period',
      line,
      period,
      `TIME_PERIOD ${quote(text)} ${fault}. Write it like ${PERIOD_EXAMPLES[wanted]}.`,
    );
    return undefined;
  }

  /** Returns whether the row can be used all the same. */
  private reportFaults(
    line: number,
    period: Period | undefined,
    attributes: SentAttributes,
    deleting: boolean,
  ): boolean {
    const faults = attributes.violations.filter(({ inText }) => !(deleting && inText));
    for (const { rule, message } of faults) this.fail(rule, line, period, message, attributes === this.lastFaulty);
    this.lastFaulty = attributes;
    return faults.length === 0;
  }

  private explainSkipping(line: number, period: Period | undefined, concernsObservation: boolean): void {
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
      this.fail('bad-key', line, period, `The key lacks ${lacking.join(', ')}.`, this.reportedPartial);
      this.reportedPartial = true;
    }
  }

  private addEdits(dataSetIndex: number, line: number, attributes: Attributes, deleting: boolean): void {
    if (dataSetIndex === this.lastHigherStep && attributes.equals(this.lastHigher)) return;
    [this.lastHigher, this.lastHigherStep] = [attributes, dataSetIndex];
    const { structure } = this.owner;
    for (const [id, value] of attributes) {
      const level = structure.attribute(id)!.level!;
      const lacking = deleting ? [] : level.filter((at) => this.key.codes[at] === '');
      if (lacking.length > 0) {
        const ids = lacking.map((at) => structure.dimensions[at]!.id).join(', ');
        this.fail('bad-key', line, undefined, `The key lacks ${ids}, which ${id} attaches to.`);
      } else {
        this.addEdit(this.owner.sentFor(this.key.at(level), line), {
          dataSetIndex,
          line,
          id,
          value: deleting ? undefined : value,
        });
      }
    }
  }

  private addEdit({ edits }: SentKey, edit: AttributeEdit): void {
    const earlier = edits.findLast(({ id, dataSetIndex }) => id === edit.id || dataSetIndex !== edit.dataSetIndex);
    if (earlier?.dataSetIndex !== edit.dataSetIndex) edits.push(edit);
    else if (earlier.value !== edit.value) {
      const message = `${edit.id} is ${quote(edit.value!)} here and ${quote(earlier.value!)} on ${this.owner.findings.cite(earlier.line)}. Send one.`;
      this.fail('duplicate', edit.line, undefined, message);
    }
  }

  private fail(rule: string, line: number, period: Period | undefined, message: Message, repeated = false): void {
    const key = this.faults.length > 0 ? { text: printable(this.key.text.slice(0, 300)) } : this.key;
    this.owner.findings.error(rule, { line, key, period, repeated }, message);
  }
}
