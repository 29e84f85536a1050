/*
 * Infers which of two notations a file uses, such as a decimal point or a decimal comma. A cell that fits both is read
 * in the default notation until another cell decides. For example, `1,234` is first read as 1234. If `5,6` follows, the
 * file has a decimal comma, the first cell was misread, and the file must be read again.
 */

/** The text of a cell, and its line. */
export interface CellAt {
  readonly text: string;
  readonly line: number;
}

/** What the cells so far have shown about one choice of notation. A file must keep to one throughout. */
export class InferredNotation<T> {
  /** The cell that decided the notation. There is none if the notation was known from the start. */
  decidingCell: CellAt | undefined;
  /** The first ambiguous cell that was read before the notation was decided. */
  private firstAmbiguous: CellAt | undefined;

  constructor(
    private readonly defaultNotation: T,
    public decided: T | undefined,
  ) {}

  /** Records a cell that fits only one notation. Returns false if the file is already known to use the other. */
  observe(notation: T, cell: CellAt): boolean {
    if (this.decided === undefined) {
      this.decided = notation;
      this.decidingCell = cell;
    }
    return this.decided === notation;
  }

  /** Returns the notation in which to read a cell that fits both. */
  choose(cell: CellAt): T {
    if (this.decided === undefined) this.firstAmbiguous ??= cell;
    return this.decided ?? this.defaultNotation;
  }

  /** At the end of the file: the first ambiguous cell, if no cell has decided the notation. */
  get ambiguous(): CellAt | undefined {
    return this.decided === undefined ? this.firstAmbiguous : undefined;
  }

  /** Whether an ambiguous cell was read in the default notation, and the file then turned out to use the other. */
  get wasMisread(): boolean {
    return this.firstAmbiguous !== undefined && (this.decided ?? this.defaultNotation) !== this.defaultNotation;
  }
}
