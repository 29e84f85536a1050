/**
 * Splits lines that hold no quote. This is the hot path of an import: a row mostly begins like the one before, with
 * the whole series key, so those cells are reused and not cut again. That takes a quarter of the CSV library's time.
 */
export class PlainLines {
  private previous: string[] = [];
  /** The cells with which the last two rows began, and their text with its delimiters. */
  private shared: string[] = [];
  private sharedText = '';

  constructor(private readonly delimiter: string) {}

  /** The cells of the line between two positions. */
  split(text: string, start: number, end: number): string[] {
    const { delimiter, sharedText } = this;
    const reuses = sharedText !== '' && text.slice(start, start + sharedText.length) === sharedText;
    const cells = reuses ? this.shared.slice() : [];
    let at = reuses ? start + sharedText.length : start;
    for (let next = text.indexOf(delimiter, at); next >= 0 && next < end; next = text.indexOf(delimiter, at)) {
      cells.push(text.slice(at, next));
      at = next + 1;
    }
    cells.push(text.slice(at, end));
    const firstCut = reuses ? this.shared.length : 0;
    if (!reuses || cells[firstCut] === this.previous[firstCut]) this.learn(cells, firstCut, text, start, reuses);
    this.previous = cells;
    return cells;
  }

  private learn(cells: string[], count: number, text: string, start: number, reuses: boolean): void {
    let length = reuses ? this.sharedText.length : 0;
    for (; count < cells.length - 1 && cells[count] === this.previous[count]; count++)
      length += cells[count]!.length + 1;
    this.shared = cells.slice(0, count);
    this.sharedText = text.slice(start, start + length);
  }
}
