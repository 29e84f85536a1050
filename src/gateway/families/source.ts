import { isNode, LineCounter, parseDocument, type Document } from 'yaml';
import { Refusal } from '../../model/errors.js';
import { printable } from '../../model/text.js';
import { FAMILY_FILE, type FamilyFile } from './schema.js';

/** The keys and indexes that lead to a value in the file. */
export type Path = readonly PropertyKey[];

/** A family file that has the right shape, and can say where in it a fault lies. */
export class FamilySource {
  readonly content: FamilyFile;
  private readonly lines = new LineCounter();
  private readonly document: Document;

  constructor(
    private readonly file: string,
    text: string,
  ) {
    this.document = parseDocument(text, { schema: 'failsafe', lineCounter: this.lines, prettyErrors: false });
    const [error] = this.document.errors;
    if (error)
      throw new Refusal('invalid', `${file}:${this.lines.linePos(error.pos[0]).line}: ${printable(error.message)}`);
    const { data, error: mismatch } = FAMILY_FILE.safeParse(this.values(), { jitless: true });
    if (!data) {
      // A mistyped key is also a missing one, and the mistyped name says more.
      const issue = mismatch.issues.find(({ code }) => code === 'unrecognized_keys') ?? mismatch.issues[0]!;
      throw this.fault(
        issue.code === 'unrecognized_keys' ? [...issue.path, issue.keys[0]!] : issue.path,
        issue.message,
      );
    }
    this.content = data;
  }

  /** An error that names the file, the line, the place and the fault. */
  fault(path: Path, message: string): Refusal {
    const nodes = path.map((_, at) => this.document.getIn(path.slice(0, at + 1), true));
    const offset = nodes.findLast(isNode)?.range?.[0] ?? 0;
    const place = path
      .map((step) => (typeof step === 'number' ? `[${step}]` : `.${String(step)}`))
      .join('')
      .slice(1);
    return new Refusal(
      'invalid',
      printable(`${this.file}:${this.lines.linePos(offset).line}: ${place ? `${place}: ` : ''}${message}`),
    );
  }

  private values(): unknown {
    try {
      return this.document.toJS();
    } catch (error) {
      throw this.fault([], (error as Error).message);
    }
  }
}
