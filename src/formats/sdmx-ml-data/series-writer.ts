import { Attributes, memoizeByAttributes } from '../../model/data/attributes.js';
import type { Key } from '../../model/data/key.js';
import { cellsOf, hasAttributes, type Cell, type DataMessage, type DataSet } from '../../model/queries/message.js';
import type { Observation, Series } from '../../model/data/series.js';
import { ALL_DIMENSIONS, TIME_PERIOD, type Structure } from '../../model/structures/structure.js';
import { formatValue, NOT_SENT } from '../../model/data/value.js';
import { unsupportedByFormat } from '../format.js';
import { comesFirst } from './groups.js';
import type { Pairs, Syntax } from './syntax.js';

/** Writes the series of one data set, in the layout that its message has. */
export class Layout {
  private readonly structure: Structure;
  private readonly dimension: string;
  /** The start of the section that is open. */
  private section: string | undefined;

  constructor(
    private readonly syntax: Syntax,
    private readonly message: DataMessage,
    private readonly dataSet: DataSet,
  ) {
    this.structure = dataSet.flow.structure;
    this.dimension = message.observationDimension ?? TIME_PERIOD;
  }

  write(series: Series): string {
    const { key, observations } = series;
    const { action } = this.dataSet;
    const attributes = series.attributes.filter((id) => !comesFirst(this.structure.attribute(id)!, series));
    // All that it lists stands in groups. An empty Series in a Delete would take the whole series.
    const isSpent = series.attributes.size > 0 && attributes.size === 0 && observations.length === 0;
    if (isSpent && (action === 'Delete' || key.isPartial)) return '';
    const codes = this.codes(key);
    if (codes.length === 0) throw unsupportedByFormat('delete without naming any dimension');
    if (this.dimension === TIME_PERIOD) return this.timeSeries(codes, attributes, observations);
    return cellsOf({ key, attributes, observations }, action)
      .map((cell) => (this.dimension === ALL_DIMENSIONS ? this.flat(codes, cell) : this.inSection(codes, cell)))
      .join('');
  }

  /** What is left to close after the last series. */
  end(): string {
    return this.section === undefined ? '' : this.syntax.closeSeries;
  }

  codes({ codes }: Key): Pairs {
    return this.structure.dimensions.flatMap(({ id }, at) => (codes[at] === '' ? [] : [[id, codes[at]!] as const]));
  }

  pairs(attributes: Attributes): Pairs {
    if (attributes.size === 0 || !hasAttributes(this.message)) return [];
    const deleting = this.dataSet.action === 'Delete';
    return this.structure.attributes
      .filter(({ id }) => attributes.has(id))
      .map((attribute) => [attribute.id, deleting ? this.syntax.mark(attribute) : attributes.get(attribute.id)!]);
  }

  private timeSeries(codes: Pairs, attributes: Attributes, observations: readonly Observation[]): string {
    const { syntax } = this;
    const endOf = memoizeByAttributes((own) => syntax.observationEnd(this.pairs(own)));
    let text = syntax.openSeries(codes, this.pairs(attributes));
    for (const observation of observations)
      text += syntax.observation(observation.period.text, this.value(observation), endOf(observation.attributes));
    return text + syntax.closeSeries;
  }

  private flat(codes: Pairs, { attributes, observation }: Cell): string {
    return this.observation(withPeriod(codes, observation), attributes, observation);
  }

  private inSection(codes: Pairs, { attributes, observation }: Cell): string {
    const { syntax, structure, dimension } = this;
    const varies = (id: string): boolean => structure.attribute(id)!.level!.includes(structure.positionOf(dimension)!);
    const [own, shared] = [attributes.filter(varies), attributes.filter((id) => !varies(id))];
    const section = syntax.openSeries(
      withPeriod(
        codes.filter(([id]) => id !== dimension),
        observation,
      ),
      this.pairs(shared),
    );
    const start = section === this.section ? '' : this.end() + section;
    this.section = section;
    // An Obs that names nothing would delete its whole series.
    if (this.dataSet.action === 'Delete' && shared.size > 0 && own.size === 0) return start;
    return (
      start +
      this.observation(
        codes.filter(([id]) => id === dimension),
        own,
        observation,
      )
    );
  }

  private observation(key: Pairs, attributes: Attributes, observation: Observation | undefined): string {
    const end = this.syntax.observationEnd(this.pairs(attributes.with(observation?.attributes ?? Attributes.none)));
    return this.syntax.keyedObservation(
      key,
      this.dimension === ALL_DIMENSIONS,
      observation && this.value(observation),
      end,
    );
  }

  private value({ value }: Observation): string | undefined {
    return this.dataSet.action === 'Delete' || value === NOT_SENT ? undefined : formatValue(value, 'NaN');
  }
}

function withPeriod(codes: Pairs, observation: Observation | undefined): Pairs {
  return observation ? [...codes, [TIME_PERIOD, observation.period.text]] : codes;
}
