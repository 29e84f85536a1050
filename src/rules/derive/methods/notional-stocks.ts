import type { IndexDerivation, SeriesRef } from '../../../model/families/derivation.js';
import { UNIT_INDEX_BASE } from '../../../model/data/flags.js';
import { Period } from '../../../model/data/period.js';
import { quote } from '../../../model/text.js';
import { MISSING } from '../../../model/data/value.js';
import { parseBase, formatBase } from './index-base.js';
import type { Formula, CompilationMethod } from '../method.js';
import type { DerivedSeriesBuilder } from '../result.js';
import type { InputSeries } from '../input-series.js';

/** The index in one period, with the traits of all that it rests on. */
interface Link {
  readonly period: Period;
  readonly value: number;
  readonly traits: number;
}

/** The index of notional stocks. A loaded one is carried forward, and a new one is chained both ways from its base. */
export function notionalStocksMethod(method: IndexDerivation, own: SeriesRef): CompilationMethod {
  const [stock, flow] = [method.stock.of(own.key), method.flow.of(own.key)];
  return {
    inputs: [stock, flow],
    derive(tracks, result) {
      const [stocks, flows, { loaded, provenance }] = [tracks(stock), tracks(flow), result];
      const wanted = wantedBase(result);
      if (wanted !== undefined && loaded.observations.length === 0) result.keep(UNIT_INDEX_BASE, wanted);
      if (!result.checkSameUnit([stocks, flows])) return;
      const chain = new Chain(stocks, flows, result);
      if (loaded.observations.length === 0) return chain.fromBase(wanted, method.base);
      for (const observation of loaded.observations)
        chain.forwards({ ...observation, traits: loaded.inheritedFlags(observation) });
      // A first period that has stood in for the base says nothing of the loaded values.
      const { written, period } = provenance?.base ?? {};
      if (
        written &&
        written === loaded.attributes.get(UNIT_INDEX_BASE) &&
        Period.parse(period!)!.end !== method.base.end
      )
        result.edits.set(UNIT_INDEX_BASE, wanted ?? '');
    },
    formulaAt(period, _tracks, { base }): Formula {
      const start = base && Period.parse(base.period)!;
      if (start?.equals(period))
        return { text: '100, in the base period', operands: [{ ...stock, name: 'stock', period }] };
      if (start && period.isBefore(start)) {
        const operands = [
          { ...own, name: 'next index', period: period.next },
          { ...flow, name: 'next flow', period: period.next },
          { ...stock, name: 'stock', period },
        ];
        return { text: 'next index / (1 + next flow / stock)', operands };
      }
      const operands = [
        { ...own, name: 'previous index', period: period.previous },
        { ...flow, name: 'flow', period },
        { ...stock, name: 'previous stock', period: period.previous },
      ];
      return { text: 'previous index * (1 + flow / previous stock)', operands };
    },
    possibleInputs({ id, previous }, { anchors: [first, last] = [id, id] }) {
      const from = Math.min(id, first);
      return [
        { series: stock, first: from, last: Math.max(previous.id, last) },
        { series: flow, first: from + 1, last: Math.max(id, last) },
        { series: own, first: from, last: previous.id },
      ].filter((span) => span.first <= span.last);
    },
  };
}

/** UNIT_INDEX_BASE as a compiler has set it, if one has. */
function wantedBase({ loaded, provenance }: DerivedSeriesBuilder): string | undefined {
  const stated = loaded.attributes.get(UNIT_INDEX_BASE);
  return stated === provenance?.base?.written ? provenance?.base?.wanted : stated;
}

class Chain {
  constructor(
    private readonly stocks: InputSeries,
    private readonly flows: InputSeries,
    private readonly result: DerivedSeriesBuilder,
  ) {}

  fromBase(wanted: string | undefined, usual: Period): void {
    const { stocks, flows, result } = this;
    const named = wanted === undefined ? usual : parseBase(wanted);
    if (!named)
      return result.addGap(
        undefined,
        `${UNIT_INDEX_BASE} ${quote(wanted!)} names no period. Write it like Dec10 = 100.`,
      );
    const linked = ({ period }: { period: Period }): boolean =>
      (flows.at(period.next) ?? (stocks.at(period.previous) && flows.at(period))) !== undefined;
    const base =
      stocks.observations.find((one) => one.period.end >= named.end && linked(one)) ?? stocks.observations.find(linked);
    if (!base)
      return stocks.observations.length > 1
        ? result.addGap(undefined, 'There are no flows for its stocks.')
        : undefined;

    const { period } = base;
    const written =
      wanted && Period.containing(period.frequency, named.end).equals(period) ? wanted : formatBase(period);
    result.base = { period: period.text, written, wanted };
    result.edits.set(UNIT_INDEX_BASE, written);
    result.anchorAt(period);
    const start = { period, value: Number.isNaN(base.value) ? MISSING : 100, traits: stocks.inheritedFlags(base) };
    if (Number.isNaN(start.value))
      result.addGap(
        period,
        `The stock of the base period is missing, and so is the index. ${UNIT_INDEX_BASE} can name another.`,
      );
    const before: Link[] = [start];
    for (let link = this.step(start, period.previous); link; link = this.step(link, link.period.previous))
      before.push(link);
    for (const link of before.reverse()) result.addValue(link.period, link.value, link.traits);
    this.forwards(start);
  }

  /** Up to the next loaded value. */
  forwards(start: Link): void {
    const { result } = this;
    const { length } = result.observations;
    for (let link: Link | undefined = start; link && !result.loaded.at(link.period.next);) {
      link = this.step(link, link.period.next);
      if (link) result.addValue(link.period, link.value, link.traits);
    }
    if (result.observations.length > length) result.anchorAt(start.period);
  }

  /** To the period after or before. Undefined at a gap, and at the end of the data. */
  private step(from: Link, period: Period): Link | undefined {
    const { stocks, flows, result } = this;
    const isForwards = from.period.isBefore(period);
    const [stock, flow] = isForwards
      ? [stocks.at(from.period), flows.at(period)]
      : [stocks.at(period), flows.at(from.period)];
    if (!stock || !flow) {
      const end = stocks.observations.at(isForwards ? -1 : 0)?.period;
      const lacking = stock
        ? `flow for ${(isForwards ? period : from.period).text}`
        : `stock for ${(isForwards ? from.period : period).text}`;
      if (end && (isForwards ? from.period.isBefore(end) : end.isBefore(from.period)))
        result.addGap(period, `The index stops at a gap: there is no ${lacking}.`);
      return undefined;
    }
    const factor = 1 + flow.value / stock.value;
    const product = isForwards ? from.value * factor : from.value / factor;
    const value = Number.isFinite(factor) && Number.isFinite(product) ? product : MISSING;
    if (Number.isNaN(value) && !Number.isNaN(from.value))
      result.addGap(
        period,
        `A stock is zero or missing, or a flow is missing, so the index is missing from here ${isForwards ? 'on' : 'back'}.`,
      );
    return { period, value, traits: from.traits | stocks.inheritedFlags(stock) | flows.inheritedFlags(flow) };
  }
}
