/** A cell, and where it stands. */
export interface CellAt {
  readonly text: string;
  readonly line: number;
}

/**
 * One of two ways of writing, which a file keeps to throughout. A cell that could be either is read the usual way until
 * another settles it. If that shows the usual way to be wrong, the file must be read again.
 */
export class InferredNotation<T> {
  /** The cell that has settled it. There is none where it was known from the start. */
  witness: CellAt | undefined;
  /** The first cell that was read before it was settled. */
  private doubt: CellAt | undefined;

  constructor(
    private readonly usual: T,
    public settled: T | undefined,
  ) {}

  /** Takes a cell that can only be read one way. Returns whether the file agrees. */
  see(way: T, cell: CellAt): boolean {
    if (this.settled === undefined) [this.settled, this.witness] = [way, cell];
    return this.settled === way;
  }

  /** The way to read a cell that could be either. */
  choose(cell: CellAt): T {
    if (this.settled === undefined) this.doubt ??= cell;
    return this.settled ?? this.usual;
  }

  /** At the end of the file: the cell that nothing has settled, if there is one. */
  get ambiguous(): CellAt | undefined {
    return this.settled === undefined ? this.doubt : undefined;
  }

  get wasMisread(): boolean {
    return this.doubt !== undefined && (this.settled ?? this.usual) !== this.usual;
  }
}
