import type { DataSetReader } from '../data-set-reader.js';
import { localName, type XmlAttributes, type XmlHandler } from '../xml/parse.js';
import { unexpectedElementError } from './unexpected.js';

/**
 * Matches the XML attributes that the standard defines for a data set. Any other is an attribute of the DSD. The
 * standard gives them a namespace prefix, but some senders leave it off.
 */
const DATA_SET_ATTRIBUTES =
  /^(structureRef|setID|action|reporting(Begin|End)Date|valid(From|To)Date|publication(Year|Period)|dataScope)$/;

/** Handles the elements inside one structure-specific DataSet, where each component is an XML attribute. */
export class SpecificContentHandler implements XmlHandler {
  private inSeries = false;
  /** Whether an Obs, Group or Atts element is open. Those may have no children. */
  private inLeaf = false;

  constructor(
    private readonly dataSet: DataSetReader,
    attributes: XmlAttributes,
    line: number,
  ) {
    dataSet.readGroup(
      Object.fromEntries(Object.entries(attributes).filter(([name]) => !DATA_SET_ATTRIBUTES.test(localName(name)))),
      line,
    );
  }

  open(name: string, attributes: XmlAttributes, line: number): void {
    if (this.inLeaf) throw unexpectedElementError(name, line);
    if (name === 'Obs') this.dataSet.readObservation(attributes, line);
    else if (name === 'Series' && !this.inSeries) this.dataSet.openSeries(attributes, line);
    else if ((name === 'Group' || name === 'Atts') && !this.inSeries) this.dataSet.readGroup(attributes, line);
    else throw unexpectedElementError(name, line);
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
