/**
 * Splits lines that hold no quote. This is the hot path of an import: a row mostly begins like the one before, with
 * the whole series key, so those cells are reused and not cut again.
 */
export class PlainLines {
  private previous: string[] = [];
  /** How many cells the last two rows began with alike, and their text with its delimiters. */
  private shared = 0;
  private sharedText = '';

  constructor(private readonly delimiter: string) {}

  /** The cells of the line between two positions. */
  split(text: string, start: number, end: number): string[] {
    const { delimiter, sharedText } = this;
    const reuses = sharedText !== '' && text.slice(start, start + sharedText.length) === sharedText;
    const { previous } = this;
    // A copy of the row before has the shared cells in place, and the right length as a rule.
    const cells = previous.slice();
    const firstCut = reuses ? this.shared : 0;
    let [count, at] = [firstCut, reuses ? start + sharedText.length : start];
    for (let next = text.indexOf(delimiter, at); next >= 0 && next < end; next = text.indexOf(delimiter, at)) {
      cells[count++] = text.slice(at, next);
      at = next + 1;
    }
    cells[count++] = text.slice(at, end);
    if (cells.length !== count) cells.length = count;
    if (!reuses || cells[firstCut] === previous[firstCut]) this.learn(cells, firstCut, text, start, reuses);
    return (this.previous = cells);
  }

  private learn(cells: string[], count: number, text: string, start: number, reuses: boolean): void {
    let length = reuses ? this.sharedText.length : 0;
    for (; count < cells.length - 1 && cells[count] === this.previous[count]; count++)
      length += cells[count]!.length + 1;
    this.shared = count;
    this.sharedText = text.slice(start, start + length);
  }
}
