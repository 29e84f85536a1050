import { ParseError } from '../../model/errors.js';
import { quote } from '../../model/text.js';
import type { Arrays, Target } from './array-reader.js';
import { misplaced, partsOf } from './segments.js';

/** Reads what follows FNS. Each ARR names a target for the IDEs after it, and each IDE an attribute for its CDV or FTXs. */
export class AttributeSection {
  /** Null where it is faulty, which has been reported. */
  private target: Target | null | undefined;
  private open: { id: string; text: string; line: number } | undefined;

  constructor(private readonly arrays: Arrays) {}

  read([tag, ...elements]: string[], line: number): void {
    if (this.open && tag === 'FTX') this.open.text += partsOf(elements[3]).join('');
    else if (this.open?.text === '' && tag === 'CDV') this.open.text = partsOf(elements[0])[0]!;
    else {
      this.flush();
      if (tag === 'REL') this.target = undefined;
      else if (tag === 'ARR') this.target = this.targetOf(elements, line) ?? null;
      else if (tag === 'IDE' && this.target !== undefined) this.open = { id: partsOf(elements[1])[0]!, text: '', line };
      else throw misplaced(tag);
    }
    // FTX+ACM+++text: a plus that is not released would cut the text off.
    if (tag === 'FTX' && elements.length !== 4)
      throw new ParseError('A text must be FTX+ACM+++TEXT, with each + in it written ?+.');
  }

  /** Passes on the attribute that has been read. */
  flush(): void {
    const { open, target, arrays } = this;
    this.open = undefined;
    if (!open || !target) return;
    const { id, text, line } = open;
    const deleting = arrays.action === 'Delete';
    if (!deleting && text.trim() === '')
      return arrays.findings.error(
        'bad-value',
        { line },
        `The attribute ${quote(id)} has no value. Only a message with STS+3+6 deletes one.`,
      );
    const attributes = arrays.attributesOf([[id, deleting ? '-' : text]]);
    const isOfSeries = attributes.seriesAttributes.size > 0;
    for (const period of (isOfSeries ? undefined : target.periods) ?? [undefined])
      target.key.row(line, period?.text ?? '', undefined, attributes);
  }

  /** The number is the position of the last component. Empty ones at the end are dropped, so 0 is the data set. */
  private targetOf([position, element, more]: string[], line: number): Target | undefined {
    const parts = position === '0' && element === undefined ? [] : partsOf(element);
    if (position !== String(parts.length) || more !== undefined)
      throw new ParseError(`The array should give the position of its last component, ${parts.length}, and one key.`);
    const open = this.arrays.flow.structure.dimensions.slice(parts.length).map(() => '');
    return this.arrays.target([...parts, ...open], line);
  }
}
