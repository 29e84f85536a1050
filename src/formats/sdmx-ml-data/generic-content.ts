/*
 * Reads a generic data set, where each component is an element of its own. The values of a group, series or observation
 * are collected until it ends or its first child series or observation starts, and are then passed on together. Here
 * FREQ is passed on when the Obs starts:
 *
 *   <Series><SeriesKey><Value id="FREQ" value="M"/></SeriesKey><Obs>…</Obs></Series>
 */

import { ParseError } from '../../model/errors.js';
import { OBS_VALUE, TIME_PERIOD } from '../../model/structures/structure.js';
import { quote } from '../../model/text.js';
import type { DataSetReader } from '../data-set-reader.js';
import type { XmlAttributes, XmlHandler } from '../xml/parse.js';
import { unexpectedElementError } from './unexpected.js';

/** For each element, the elements that it may contain. */
const CHILDREN: ReadonlyMap<string, readonly string[]> = new Map([
  ['DataSet', ['Attributes', 'Group', 'Series', 'Obs']],
  ['Group', ['GroupKey', 'Attributes']],
  ['Series', ['SeriesKey', 'Attributes', 'Obs']],
  ['Obs', ['ObsKey', 'ObsDimension', 'ObsValue', 'Attributes']],
  ...['GroupKey', 'SeriesKey', 'ObsKey', 'Attributes'].map((name): [string, string[]] => [name, ['Value']]),
]);

/** An open DataSet, Group, Series or Obs element, with the values of the components found in it so far. */
interface OpenElement {
  readonly name: string;
  readonly line: number;
  readonly components: Record<string, string>;
  /** Whether its components have gone to the `DataSetReader`. No more may follow then. */
  isPassedOn: boolean;
}

/** Handles the elements inside one generic DataSet. */
export class GenericContentHandler implements XmlHandler {
  private readonly path = ['DataSet'];
  private readonly owners: OpenElement[] = [];

  constructor(
    private readonly dataSet: DataSetReader,
    line: number,
  ) {
    this.startOwner('DataSet', line);
  }

  open(name: string, { id, value }: XmlAttributes, line: number): void {
    if (!CHILDREN.get(this.path.at(-1)!)?.includes(name)) throw unexpectedElementError(name, line);
    this.path.push(name);
    if (name === 'Value') this.setComponent(id, value, line);
    else if (name === 'ObsValue') this.setComponent(OBS_VALUE, value ?? '', line);
    else if (name === 'ObsDimension')
      this.setComponent(id ?? this.dataSet.observationDimension ?? TIME_PERIOD, value, line);
    else if (name === 'Obs' || name === 'Series' || name === 'Group') {
      this.passOn(this.owners.at(-1)!);
      this.startOwner(name, line);
    } else if (this.owners.at(-1)!.isPassedOn) throw unexpectedElementError(name, line);
  }

  close(name: string): void {
    this.path.pop();
    if (name !== this.owners.at(-1)!.name) return;
    this.passOn(this.owners.pop()!);
    if (name === 'Series') this.dataSet.closeSeries();
  }

  /**
   * For SDMX-ML 2.0: ends a group because the series inside it start. If the group has only a key, it is not passed on,
   * since in a Delete that would remove every series of the group.
   */
  closeGroupOfSeries(): void {
    const owner = this.owners.at(-1)!;
    if (this.path.at(-1) !== 'Group') throw unexpectedElementError('Series', owner.line);
    owner.isPassedOn = Object.keys(owner.components).every((id) => this.dataSet.structure.positionOf(id) !== undefined);
    this.close('Group');
  }

  private startOwner(name: string, line: number): void {
    this.owners.push({ name, line, components: Object.create(null) as Record<string, string>, isPassedOn: false });
  }

  private setComponent(id: string | undefined, value: string | undefined, line: number): void {
    if (id === undefined || value === undefined)
      throw new ParseError('The element lacks its "id" or its "value".', line);
    const { components } = this.owners.at(-1)!;
    if ((components[id] ?? value) !== value)
      this.dataSet.findings.error('duplicate', { line }, `${quote(id)} has two values here. Send one.`);
    components[id] = value;
  }

  private passOn(owner: OpenElement): void {
    if (owner.isPassedOn) return;
    owner.isPassedOn = true;
    const { name, components, line } = owner;
    if (name === 'Obs') this.dataSet.readObservation(components, line);
    else if (name === 'Series') this.dataSet.openSeries(components, line);
    else this.dataSet.readGroup(components, line);
  }
}
