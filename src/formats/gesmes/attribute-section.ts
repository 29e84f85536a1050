/*
 * Reads the attributes that follow the FNS segment of a message:
 *
 *   REL+Z01+4'         starts a level: 1 is the data set, 4 a series or sibling group, and 5 an observation
 *   ARR+3+:DE:BREAD'   the key that the next attributes attach to, here a sibling group
 *   IDE+Z10+UNIT'      a coded attribute,
 *   CDV+EUR'           and its code
 *   IDE+Z11+TITLE'     an attribute of free text,
 *   FTX+ACM+++Bread'   and its text, which may go on in further FTX segments
 */

import { ParseError } from '../../model/errors.js';
import { quote } from '../../model/text.js';
import type { ArrayReader, ArrayTarget } from './array-reader.js';
import { misplacedSegmentError, splitComponents } from './segments.js';

/** Reads the segments after FNS, and passes each attribute to the sink. */
export class AttributeSectionReader {
  /** What the last ARR has named. It is undefined before a level's first ARR, and null after an error was reported. */
  private target: ArrayTarget | null | undefined;
  /** The attribute whose value is being read. */
  private pending: { id: string; text: string; line: number } | undefined;

  constructor(private readonly arrays: ArrayReader) {}

  read([tag, ...elements]: string[], line: number): void {
    if (this.pending && tag === 'FTX') this.pending.text += splitComponents(elements[3]).join('');
    else if (this.pending?.text === '' && tag === 'CDV') this.pending.text = splitComponents(elements[0])[0]!;
    else {
      this.flush();
      if (tag === 'REL') this.target = undefined;
      else if (tag === 'ARR') this.target = this.readTarget(elements, line) ?? null;
      else if (tag === 'IDE' && this.target !== undefined)
        this.pending = { id: splitComponents(elements[1])[0]!, text: '', line };
      else throw misplacedSegmentError(tag);
    }
    // An unescaped plus in the text would start another element, and so cut the text off.
    if (tag === 'FTX' && elements.length !== 4)
      throw new ParseError('A text must be FTX+ACM+++TEXT, with each + in it written ?+.');
  }

  /** Passes the attribute that has been read to the sink, if there is one. */
  flush(): void {
    const { pending, target, arrays } = this;
    this.pending = undefined;
    if (!pending || !target) return;
    const { id, text, line } = pending;
    const deleting = arrays.action === 'Delete';
    if (!deleting && text.trim() === '')
      return arrays.findings.error(
        'bad-value',
        { line },
        `The attribute ${quote(id)} has no value. Only a message with STS+3+6 deletes one.`,
      );
    const attributes = arrays.attributesOf([[id, deleting ? '-' : text]]);
    // An attribute above the observation is sent once, even if its ARR names periods.
    const isAboveObservation = attributes.seriesAttributes.size > 0;
    for (const period of (isAboveObservation ? undefined : target.periods) ?? [undefined])
      target.key.row(line, period?.text ?? '', undefined, attributes);
  }

  /**
   * Reads an ARR of this section. Its first element is the position of the key's last component. Empty components at
   * the end are left out, so `ARR+0` names the whole data set.
   */
  private readTarget([position, element, more]: string[], line: number): ArrayTarget | undefined {
    const parts = position === '0' && element === undefined ? [] : splitComponents(element);
    if (position !== String(parts.length) || more !== undefined)
      throw new ParseError(`The array should give the position of its last component, ${parts.length}, and one key.`);
    const openDimensions = this.arrays.flow.structure.dimensions.slice(parts.length).map(() => '');
    return this.arrays.readTarget([...parts, ...openDimensions], line);
  }
}
