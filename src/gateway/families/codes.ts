import { textOf } from '../../model/transmissions/findings.js';
import { Selector } from '../../model/families/selector.js';
import type { Violation } from '../../model/transmissions/sink.js';
import type { Structure } from '../../model/structures/structure.js';
import { dimensionFault } from '../../rules/validation/components.js';
import type { FamilySource, Path } from './source.js';

/** Checks the dimensions and codes that a family file names against a structure. Each method throws, naming the place. */
export class FamilyCodes {
  constructor(
    readonly source: FamilySource,
    readonly structure: Structure,
  ) {}

  check(path: Path, fault: Violation | undefined): void {
    if (fault) throw this.source.fault(path, textOf(fault.message));
  }

  positionOf(path: Path, id: string): number {
    const position = this.structure.positionOf(id);
    if (position === undefined) throw this.source.fault(path, `${id} is not one of the dimensions`);
    return position;
  }

  code(path: Path, position: number, code: string): string {
    this.check(path, dimensionFault(this.structure.dimensions[position]!, code));
    return code;
  }

  selector(path: Path, conditions: Readonly<Record<string, readonly string[]>> = {}): Selector {
    return new Selector(
      Object.entries(conditions).map(([id, codes]) => {
        const position = this.positionOf([...path, id], id);
        return [position, codes.map((code) => (code.endsWith('*') ? code : this.code([...path, id], position, code)))];
      }),
    );
  }
}
