import type { DataSetReader } from '../data-set-reader.js';
import { localName, type XmlAttributes, type XmlHandler } from '../xml/parse.js';
import { unexpected } from './unexpected.js';

/** The data set's own XML attributes. The standard gives them a prefix, which some senders leave off. */
const OWN =
  /^(structureRef|setID|action|reporting(Begin|End)Date|valid(From|To)Date|publication(Year|Period)|dataScope)$/;

/** The inside of a structure-specific data set, where components are XML attributes. */
export class SpecificContent implements XmlHandler {
  private inSeries = false;
  private inLeaf = false;

  constructor(
    private readonly dataSet: DataSetReader,
    attributes: XmlAttributes,
    line: number,
  ) {
    dataSet.readGroup(
      Object.fromEntries(Object.entries(attributes).filter(([name]) => !OWN.test(localName(name)))),
      line,
    );
  }

  open(name: string, attributes: XmlAttributes, line: number): void {
    if (this.inLeaf) throw unexpected(name, line);
    if (name === 'Obs') this.dataSet.readObservation(attributes, line);
    else if (name === 'Series' && !this.inSeries) this.dataSet.openSeries(attributes, line);
    else if ((name === 'Group' || name === 'Atts') && !this.inSeries) this.dataSet.readGroup(attributes, line);
    else throw unexpected(name, line);
    if (name === 'Series') this.inSeries = true;
    else this.inLeaf = true;
  }

  close(name: string): void {
    this.inLeaf = false;
    if (name !== 'Series') return;
    this.inSeries = false;
    this.dataSet.closeSeries();
  }
}
