/*
 * Splits CSV lines that contain no quotes. This is the hot path of an import. Most rows begin with the same series key
 * as the row before, so the cells of that prefix are reused and only the rest is split. After these two lines, the
 * prefix is `M,DE,BREAD,`, and a third line that starts with it needs only its period and value cut out:
 *
 *   M,DE,BREAD,2024-01,1.5
 *   M,DE,BREAD,2024-02,1.6
 */

/** Splits consecutive lines into cells, and reuses the leading cells that a line shares with the line before. */
export class PlainLineSplitter {
  private previous: string[] = [];
  /** The number of leading cells that the last two rows had in common. */
  private sharedCount = 0;
  /** The text of those cells, with the delimiter after each. */
  private sharedText = '';

  constructor(private readonly delimiter: string) {}

  /** Returns the cells of the line that runs from `start` to `end` in the text. */
  split(text: string, start: number, end: number): string[] {
    const { delimiter, sharedText } = this;
    const hasPrefix = sharedText !== '' && text.slice(start, start + sharedText.length) === sharedText;
    const { previous } = this;
    // A copy of the previous row already has the shared cells, and usually the right length too.
    const cells = previous.slice();
    const firstCut = hasPrefix ? this.sharedCount : 0;
    let count = firstCut;
    let at = hasPrefix ? start + sharedText.length : start;
    for (let next = text.indexOf(delimiter, at); next >= 0 && next < end; next = text.indexOf(delimiter, at)) {
      cells[count++] = text.slice(at, next);
      at = next + 1;
    }
    cells[count++] = text.slice(at, end);
    if (cells.length !== count) cells.length = count;
    if (!hasPrefix || cells[firstCut] === previous[firstCut])
      this.updatePrefix(cells, firstCut, text, start, hasPrefix);
    this.previous = cells;
    return cells;
  }

  /** Extends the shared prefix by the cells from `count` on that equal those of the previous row. */
  private updatePrefix(cells: string[], count: number, text: string, start: number, hasPrefix: boolean): void {
    let length = hasPrefix ? this.sharedText.length : 0;
    for (; count < cells.length - 1 && cells[count] === this.previous[count]; count++)
      length += cells[count]!.length + 1;
    this.sharedCount = count;
    this.sharedText = text.slice(start, start + length);
  }
}
