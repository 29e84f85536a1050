import { Selector } from '../../model/families/selector.js';
import type { Structure } from '../../model/structures/structure.js';
import { resolveMessage } from '../../model/transmissions/findings.js';
import type { Violation } from '../../model/transmissions/sink.js';
import { checkDimensionCode } from '../../rules/validation/components.js';
import type { FamilySource, Path } from './source.js';

/**
 * Checks the dimensions and codes that a family file names against a DSD. Each method takes the path of the value in
 * the file, and throws an error that names this path if the value is wrong.
 */
export class CodeChecker {
  constructor(
    readonly source: FamilySource,
    readonly structure: Structure,
  ) {}

  /** Throws if a validation rule has found a violation. */
  checkValid(path: Path, violation: Violation | undefined): void {
    if (violation) throw this.source.errorAt(path, resolveMessage(violation.message));
  }

  /** Returns the position of a dimension in the key. */
  findDimension(path: Path, id: string): number {
    const position = this.structure.positionOf(id);
    if (position === undefined) throw this.source.errorAt(path, `${id} is not one of the dimensions`);
    return position;
  }

  /** Checks that a code is valid for the dimension at a position, and returns the code. */
  checkCode(path: Path, position: number, code: string): string {
    this.checkValid(path, checkDimensionCode(this.structure.dimensions[position]!, code));
    return code;
  }

  /** Builds a selector from codes by dimension. A prefix such as `T*` is not checked against the codelist. */
  readSelector(path: Path, conditions: Readonly<Record<string, readonly string[]>> = {}): Selector {
    return new Selector(
      Object.entries(conditions).map(([id, codes]) => {
        const codesPath = [...path, id];
        const position = this.findDimension(codesPath, id);
        return [position, codes.map((code) => (code.endsWith('*') ? code : this.checkCode(codesPath, position, code)))];
      }),
    );
  }
}
