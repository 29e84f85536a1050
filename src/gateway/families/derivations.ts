/*
 * Reads the `derivations` of a family file. A row gives only the codes in which a result and its inputs differ, and
 * each such set of codes becomes a `KeyMapping`. For example, a row with `result: { DATA_TYPE: '4' }` and
 * `stock: { DATA_TYPE: '1' }` says that every series with DATA_TYPE 1 calls for a result with DATA_TYPE 4 and otherwise
 * the same key, and that this result reads that series as its stock.
 */
import { Period } from '../../model/data/period.js';
import {
  KeyMapping,
  type AreaMember,
  type Derivation,
  type MethodParameters,
} from '../../model/families/derivation.js';
import { formatReference } from '../../model/structures/identity.js';
import type { Structure } from '../../model/structures/structure.js';
import { obsConfId } from '../../rules/derive/result.js';
import { CodeChecker } from './codes.js';
import type { FamilyFile } from './schema.js';
import type { Path } from './source.js';

type DerivationRow = FamilyFile['derivations'][number];
/** One code for each of some dimensions, by the dimension's id. */
type CodeByDimension = Readonly<Record<string, string>>;

/** Finds another family by the id of its flow, for an input that is in that flow. */
export type FamilyLookup = (id: string) => { label: string; structure: Structure } | undefined;

/** Reads the derivations of a family file in the order in which they are written, and throws if one is wrong. */
export function readDerivations(checker: CodeChecker, findFamily: FamilyLookup): Derivation[] {
  const { source, structure } = checker;
  const { derivations } = source.content;
  // A derived value inherits the confidentiality of its inputs, so it needs an attribute that can hold the flag.
  if (derivations.length > 0 && !obsConfId(structure))
    throw source.errorAt(['derivations'], 'derived values need OBS_CONF, at the level "observation"');
  return derivations.map((row, index) => new DerivationReader(checker, findFamily, ['derivations', index]).read(row));
}

/** Reads one row of `derivations`. It holds the row's path, so that each error can name its place in the file. */
class DerivationReader {
  constructor(
    private readonly checker: CodeChecker,
    private readonly findFamily: FamilyLookup,
    private readonly path: Path,
  ) {}

  read(row: DerivationRow): Derivation {
    const { checker, path } = this;
    const parameters = this.readParameters(row);
    const { resultCodes, sourceCodes } = this.readDistinguishingCodes(row);
    if (Object.keys(sourceCodes).sort().join() !== Object.keys(resultCodes).sort().join())
      throw checker.source.errorAt(
        [...path, 'result'],
        `this must name the same dimensions as "${'index' in row ? 'index' : 'stock'}"`,
      );
    const clashingId = Object.keys(resultCodes).find((id) => row.when?.[id]);
    if (clashingId) throw checker.source.errorAt([...path, 'when', clashingId], 'the result has its own code here');
    return {
      parameters,
      result: this.readMapping(['result'], resultCodes),
      when: checker.readSelector([...path, 'when'], { ...row.when, ...toCodeLists(resultCodes) }),
      unless: row.unless && checker.readSelector([...path, 'unless'], row.unless),
      sourceSeries: checker.readSelector([...path, 'when'], { ...row.when, ...sourceCodes }),
      inputs: listInputs(parameters),
    };
  }

  /**
   * Returns the codes that tell a result from the source series that call for it. An area's total or average differs
   * from its members' series in REF_AREA. Any other result differs from its index or its stock as the row says.
   */
  private readDistinguishingCodes(row: DerivationRow): {
    resultCodes: CodeByDimension;
    sourceCodes: Record<string, string[]>;
  } {
    if (!('area' in row))
      return { resultCodes: row.result, sourceCodes: toCodeLists('index' in row ? row.index : row.stock) };
    const { dimensions, areaIndex } = this.checker.structure;
    const memberAreas = this.readMembers(row.area).map(({ area }) => area);
    const areaId = dimensions[areaIndex!]!.id;
    return { resultCodes: { [areaId]: row.area }, sourceCodes: { [areaId]: memberAreas } };
  }

  private readParameters(row: DerivationRow): MethodParameters {
    const readMappings = (listName: string, inputs: readonly (string | CodeByDimension)[]): KeyMapping[] =>
      inputs.map((input, index) => this.readMapping([listName, index], input));
    switch (row.make) {
      case 'flow':
        return {
          make: row.make,
          stock: this.readMapping(['stock'], row.stock),
          adjustments: readMappings('adjustments', row.adjustments),
        };
      case 'index':
        return {
          make: row.make,
          stock: this.readMapping(['stock'], row.stock),
          flow: this.readMapping(['flow'], row.flow),
          base: this.readPeriod([...this.path, 'base'], row.base),
        };
      case 'growth':
        return { make: row.make, index: this.readMapping(['index'], row.index) };
      case 'total':
        return {
          make: row.make,
          members: this.readMembers(row.area),
          stock: row.stock ? this.readMapping(['stock'], row.stock) : undefined,
          weights: [],
        };
      case 'average':
        return { make: row.make, members: this.readMembers(row.area), weights: readMappings('weights', row.weights) };
    }
  }

  /** Reads the members of an aggregate area, such as U2, from the file's `areas`. */
  private readMembers(aggregate: string): AreaMember[] {
    const { checker } = this;
    const { source, structure } = checker;
    const { areaIndex } = structure;
    if (areaIndex === undefined || !Object.hasOwn(source.content.areas, aggregate))
      throw source.errorAt([...this.path, 'area'], `this needs the dimension REF_AREA, and ${aggregate} under "areas"`);
    checker.checkCode(['areas', aggregate], areaIndex, aggregate);
    // The set starts with the aggregate, because an area cannot be a member of itself.
    const seen = new Set([aggregate]);
    return Object.entries(source.content.areas[aggregate]!).flatMap(([since, areas]) =>
      areas.map((area) => {
        const path = ['areas', aggregate, since];
        checker.checkCode(path, areaIndex, area);
        if (seen.has(area)) throw source.errorAt(path, `${area} is there twice`);
        seen.add(area);
        return {
          area,
          since: this.readPeriod(path, since),
          series: this.readMapping(['area'], { [structure.dimensions[areaIndex]!.id]: area }),
        };
      }),
    );
  }

  private readPeriod(path: Path, text: string): Period {
    const period = Period.parse(text);
    if (!period) throw this.checker.source.errorAt(path, 'this must be a period, such as 2010-12');
    return period;
  }

  /** Reads how one series leads to another. A text is a key in another flow, and an object has codes in this flow. */
  private readMapping(pathInRow: Path, written: string | CodeByDimension): KeyMapping {
    const path = [...this.path, ...pathInRow];
    return typeof written === 'string' ? this.readKeyInOtherFlow(path, written) : this.readChangedCodes(path, written);
  }

  /** Reads a mapping such as `{ DATA_TYPE: '1' }`. In every other dimension, the series keeps its own code. */
  private readChangedCodes(path: Path, codes: CodeByDimension): KeyMapping {
    const { checker } = this;
    const { source, structure } = checker;
    const parts: (string | number)[] = [...structure.dimensions.keys()];
    for (const [id, code] of Object.entries(codes)) {
      if (id === 'FREQ') throw source.errorAt([...path, id], 'a result has the frequency of its inputs');
      const position = checker.findDimension([...path, id], id);
      parts[position] = checker.checkCode([...path, id], position, code);
    }
    return new KeyMapping(formatReference(source.content.flow), parts);
  }

  /** Reads a flow's id and a whole key, joined by dots. A part such as `{REF_AREA}` stands for the series' own code. */
  private readKeyInOtherFlow(path: Path, text: string): KeyMapping {
    const { source } = this.checker;
    const [flowId = '', ...parts] = text.split('.');
    const other = this.findFamily(flowId);
    if (
      !other ||
      other.label === formatReference(source.content.flow) ||
      parts.length !== other.structure.dimensions.length
    )
      throw source.errorAt(path, "this must be another family's flow and a whole key, joined by dots");
    const otherChecker = new CodeChecker(source, other.structure);
    return new KeyMapping(
      other.label,
      parts.map((part, position) =>
        /^\{.+\}$/.test(part)
          ? this.checker.findDimension(path, part.slice(1, -1))
          : otherChecker.checkCode(path, position, part),
      ),
    );
  }
}

/** Turns one code for each dimension into a list of one code, which is the form that a selector takes. */
function toCodeLists(codes: CodeByDimension): Record<string, string[]> {
  return Object.fromEntries(Object.entries(codes).map(([id, code]) => [id, [code]]));
}

/** Lists the mappings from a result to each series that it reads. */
function listInputs(parameters: MethodParameters): KeyMapping[] {
  if (parameters.make === 'flow') return [parameters.stock, ...parameters.adjustments];
  if (parameters.make === 'index') return [parameters.stock, parameters.flow];
  if (parameters.make === 'growth') return [parameters.index];
  // The mappings for weights and stocks start from a member's series, and not from the area's result.
  const fromMember = [...parameters.weights, ...(parameters.stock ? [parameters.stock] : [])];
  return parameters.members.flatMap(({ series }) => [series, ...fromMember.map((next) => chainMappings(series, next))]);
}

/** Returns the mapping that has the same effect as applying `first` and then `second`. */
function chainMappings(first: KeyMapping, second: KeyMapping): KeyMapping {
  const parts = second.parts.map((part) => (typeof part === 'string' ? part : first.parts[part]!));
  return new KeyMapping(second.flow, parts);
}
