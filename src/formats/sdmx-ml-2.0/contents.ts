/*
 * Reads the data sets of SDMX-ML 2.0 by translating their elements for the handlers of 2.1. For example,
 * `<Time>2024-01</Time>` is passed on as `<ObsDimension value="2024-01"/>`, and `<SiblingGroup>` as `<Group>`.
 */

import { TIME_PERIOD } from '../../model/structures/structure.js';
import type { DataSetReader } from '../data-set-reader.js';
import { GenericContentHandler } from '../sdmx-ml-data/generic-content.js';
import { SpecificContentHandler } from '../sdmx-ml-data/specific-content.js';
import type { XmlAttributes, XmlHandler } from '../xml/parse.js';

/** Matches the XML attributes that the standard defines for a data set. Any other is an attribute of the DSD. */
const DATA_SET_ATTRIBUTES =
  /^(keyFamilyURI|datasetID|dataProvider\w*|dataflow(Agency)?ID|action|reporting(Begin|End)Date|valid(From|To)Date|publication(Year|Period))$/;

/**
 * Reads a compact data set. It differs from a structure-specific one in two ways: a group's element is named after the
 * group in the DSD, and the period may be called TIME.
 */
export class CompactContentHandler implements XmlHandler {
  private readonly content: SpecificContentHandler;

  constructor(
    private readonly dataSet: DataSetReader,
    attributes: XmlAttributes,
    line: number,
  ) {
    this.content = new SpecificContentHandler(
      dataSet,
      Object.fromEntries(Object.entries(attributes).filter(([name]) => !DATA_SET_ATTRIBUTES.test(name))),
      line,
    );
  }

  open(name: string, attributes: XmlAttributes, line: number): void {
    const isGroup =
      /^Sibling(Group)?$/.test(name) || this.dataSet.structure.definition.groups.some(({ id }) => id === name);
    const { TIME: period, ...others } = attributes;
    this.content.open(
      isGroup ? 'Group' : name,
      name === 'Obs' && period && !attributes[TIME_PERIOD] ? { ...others, [TIME_PERIOD]: period } : attributes,
      line,
    );
  }

  close(name: string): void {
    this.content.close(name);
  }
}

/**
 * Reads a generic data set. It differs from that of 2.1 in three ways: a Group contains its series, a Value names its
 * component with `concept`, and the period is the text of a Time element.
 */
export class Version2GenericContentHandler implements XmlHandler {
  private readonly content: GenericContentHandler;
  /** The state of the current Group. It is passed on when its first series starts, as 2.1 has no series in a group. */
  private group: 'open' | 'passed on' | undefined;
  private line = 1;

  constructor(dataSet: DataSetReader, line: number) {
    this.content = new GenericContentHandler(dataSet, line);
  }

  open(name: string, attributes: XmlAttributes, line: number): void {
    this.line = line;
    if (name === 'Series' && this.group === 'open') {
      this.content.closeGroupOfSeries();
      this.group = 'passed on';
    }
    if (name === 'Group') this.group = 'open';
    if (name !== 'Time')
      this.content.open(name, name === 'Value' ? { ...attributes, id: attributes.concept! } : attributes, line);
  }

  close(name: string, text: string): void {
    if (name === 'Time') this.content.open('ObsDimension', { value: text.trim() }, this.line);
    if (name !== 'Group' || this.group === 'open') this.content.close(name === 'Time' ? 'ObsDimension' : name);
    if (name === 'Group') this.group = undefined;
  }
}
