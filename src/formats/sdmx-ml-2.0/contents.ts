import { TIME_PERIOD } from '../../model/structures/structure.js';
import type { DataSetReader } from '../data-set-reader.js';
import { GenericContent } from '../sdmx-ml-data/generic-content.js';
import { SpecificContent } from '../sdmx-ml-data/specific-content.js';
import type { XmlAttributes, XmlHandler } from '../xml/parse.js';

/** The XML attributes that a data set has of its own. */
const OWN =
  /^(keyFamilyURI|datasetID|dataProvider\w*|dataflow(Agency)?ID|action|reporting(Begin|End)Date|valid(From|To)Date|publication(Year|Period))$/;

/** The inside of a compact data set. It is a structure-specific one whose groups are named by the DSD. */
export class CompactContent implements XmlHandler {
  private readonly content: SpecificContent;

  constructor(
    private readonly dataSet: DataSetReader,
    attributes: XmlAttributes,
    line: number,
  ) {
    this.content = new SpecificContent(
      dataSet,
      Object.fromEntries(Object.entries(attributes).filter(([name]) => !OWN.test(name))),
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

/** The inside of a generic data set. Unlike in 2.1, a group holds its series, a value names a concept, and time is an element's text. */
export class GenericContent2 implements XmlHandler {
  private readonly content: GenericContent;
  private group: 'open' | 'passed on' | undefined;
  private line = 1;

  constructor(dataSet: DataSetReader, line: number) {
    this.content = new GenericContent(dataSet, line);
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
