import { ParseError } from '../../model/errors.js';
import { OBS_VALUE, TIME_PERIOD } from '../../model/structures/structure.js';
import { quote } from '../../model/text.js';
import type { DataSetReader } from '../data-set-reader.js';
import type { XmlAttributes, XmlHandler } from '../xml/parse.js';
import { unexpected } from './unexpected.js';

/** Each element, and those that it may hold. */
const CHILDREN: ReadonlyMap<string, readonly string[]> = new Map([
  ['DataSet', ['Attributes', 'Group', 'Series', 'Obs']],
  ['Group', ['GroupKey', 'Attributes']],
  ['Series', ['SeriesKey', 'Attributes', 'Obs']],
  ['Obs', ['ObsKey', 'ObsDimension', 'ObsValue', 'Attributes']],
  ...['GroupKey', 'SeriesKey', 'ObsKey', 'Attributes'].map((name): [string, string[]] => [name, ['Value']]),
]);

/** A data set, group, series or observation whose values are still coming. */
interface Holder {
  readonly name: string;
  readonly line: number;
  readonly components: Record<string, string>;
  passedOn: boolean;
}

/** The inside of a generic data set, where each component is an element. */
export class GenericContent implements XmlHandler {
  private readonly path = ['DataSet'];
  private readonly holders: Holder[] = [];

  constructor(
    private readonly dataSet: DataSetReader,
    line: number,
  ) {
    this.begin('DataSet', line);
  }

  open(name: string, { id, value }: XmlAttributes, line: number): void {
    if (!CHILDREN.get(this.path.at(-1)!)?.includes(name)) throw unexpected(name, line);
    this.path.push(name);
    if (name === 'Value') this.set(id, value, line);
    else if (name === 'ObsValue') this.set(OBS_VALUE, value ?? '', line);
    else if (name === 'ObsDimension') this.set(id ?? this.dataSet.observationDimension ?? TIME_PERIOD, value, line);
    else if (name === 'Obs' || name === 'Series' || name === 'Group') {
      this.passOn(this.holders.at(-1)!);
      this.begin(name, line);
    } else if (this.holders.at(-1)!.passedOn) throw unexpected(name, line);
  }

  close(name: string): void {
    this.path.pop();
    if (name !== this.holders.at(-1)!.name) return;
    this.passOn(this.holders.pop()!);
    if (name === 'Series') this.dataSet.closeSeries();
  }

  /** Ends a group that is only the frame of the series which follow: its key alone then says nothing. */
  closeGroupOfSeries(): void {
    const holder = this.holders.at(-1)!;
    if (this.path.at(-1) !== 'Group') throw unexpected('Series', holder.line);
    holder.passedOn = Object.keys(holder.components).every((id) => this.dataSet.structure.positionOf(id) !== undefined);
    this.close('Group');
  }

  private begin(name: string, line: number): void {
    this.holders.push({ name, line, components: Object.create(null) as Record<string, string>, passedOn: false });
  }

  private set(id: string | undefined, value: string | undefined, line: number): void {
    if (id === undefined || value === undefined)
      throw new ParseError('The element lacks its "id" or its "value".', line);
    const { components } = this.holders.at(-1)!;
    if ((components[id] ?? value) !== value)
      this.dataSet.findings.error('duplicate', { line }, `${quote(id)} has two values here. Send one.`);
    components[id] = value;
  }

  private passOn(holder: Holder): void {
    if (holder.passedOn) return;
    holder.passedOn = true;
    const { name, components, line } = holder;
    if (name === 'Obs') this.dataSet.readObservation(components, line);
    else if (name === 'Series') this.dataSet.openSeries(components, line);
    else this.dataSet.readGroup(components, line);
  }
}
