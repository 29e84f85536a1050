import {
  KeyMapping,
  type Derivation,
  type AreaMember,
  type MethodParameters,
} from '../../model/families/derivation.js';
import { formatReference } from '../../model/structures/identity.js';
import { Period } from '../../model/data/period.js';
import type { Structure } from '../../model/structures/structure.js';
import { obsConfId } from '../../rules/derive/result.js';
import { FamilyCodes } from './codes.js';
import type { FamilyFile } from './schema.js';
import type { Path } from './source.js';

type Row = FamilyFile['derivations'][number];
type Codes = Readonly<Record<string, string>>;

/** Finds another family by the id of its flow. */
export type FamilyLookup = (id: string) => { label: string; structure: Structure } | undefined;

/** The derivations of a family file, in its order. */
export function derivationsOf(codes: FamilyCodes, others: FamilyLookup): Derivation[] {
  const { source, structure } = codes;
  if (source.content.derivations.length > 0 && !obsConfId(structure))
    throw source.fault(['derivations'], 'derived values need OBS_CONF, at the level "observation"');
  return source.content.derivations.map((row, at) => new RowReader(codes, others, ['derivations', at]).read(row));
}

class RowReader {
  constructor(
    private readonly codes: FamilyCodes,
    private readonly others: FamilyLookup,
    private readonly path: Path,
  ) {}

  read(row: Row): Derivation {
    const { codes, path } = this;
    const lists = (own: Codes): Record<string, string[]> =>
      Object.fromEntries(Object.entries(own).map(([id, code]) => [id, [code]]));
    const method = this.methodOf(row);
    const areaId = 'area' in row ? codes.structure.dimensions[codes.structure.areaIndex!]!.id : '';
    const result = 'area' in row ? { [areaId]: row.area } : row.result;
    const lead =
      'area' in row
        ? { [areaId]: this.members(row.area).map(({ area }) => area) }
        : lists('index' in row ? row.index : row.stock);
    if (Object.keys(lead).sort().join() !== Object.keys(result).sort().join())
      throw codes.source.fault(
        [...path, 'result'],
        `this must name the same dimensions as "${'index' in row ? 'index' : 'stock'}"`,
      );
    const clash = Object.keys(result).find((id) => row.when?.[id]);
    if (clash) throw codes.source.fault([...path, 'when', clash], 'the result has its own code here');
    return {
      parameters: method,
      result: this.relative(['result'], result),
      when: codes.selector([...path, 'when'], { ...row.when, ...lists(result) }),
      unless: row.unless && codes.selector([...path, 'unless'], row.unless),
      sourceSeries: codes.selector([...path, 'when'], { ...row.when, ...lead }),
      inputs: inputsOf(method),
    };
  }

  private methodOf(row: Row): MethodParameters {
    const list = (name: string, all: readonly (string | Codes)[]): KeyMapping[] =>
      all.map((one, at) => this.relative([name, at], one));
    switch (row.make) {
      case 'flow':
        return {
          make: row.make,
          stock: this.relative(['stock'], row.stock),
          adjustments: list('adjustments', row.adjustments),
        };
      case 'index':
        return {
          make: row.make,
          stock: this.relative(['stock'], row.stock),
          flow: this.relative(['flow'], row.flow),
          base: this.period([...this.path, 'base'], row.base),
        };
      case 'growth':
        return { make: row.make, index: this.relative(['index'], row.index) };
      case 'total':
        return {
          make: row.make,
          members: this.members(row.area),
          stock: row.stock ? this.relative(['stock'], row.stock) : undefined,
          weights: [],
        };
      case 'average':
        return { make: row.make, members: this.members(row.area), weights: list('weights', row.weights) };
    }
  }

  private members(name: string): AreaMember[] {
    const { source, structure } = this.codes;
    const { areaIndex: areaAt } = structure;
    if (areaAt === undefined || !Object.hasOwn(source.content.areas, name))
      throw source.fault([...this.path, 'area'], `this needs the dimension REF_AREA, and ${name} under "areas"`);
    this.codes.code(['areas', name], areaAt, name);
    const seen = new Set([name]);
    return Object.entries(source.content.areas[name]!).flatMap(([since, areas]) =>
      areas.map((area) => {
        const path = ['areas', name, since];
        if (seen.size === seen.add(this.codes.code(path, areaAt, area)).size)
          throw source.fault(path, `${area} is there twice`);
        return {
          area,
          since: this.period(path, since),
          series: this.relative(['area'], { [structure.dimensions[areaAt]!.id]: area }),
        };
      }),
    );
  }

  private period(path: Path, text: string): Period {
    const period = Period.parse(text);
    if (!period) throw this.codes.source.fault(path, 'this must be a period, such as 2010-12');
    return period;
  }

  /** Codes that differ from the series' own; or a key in another family, with `{DIMENSION}` for the series' own codes. */
  private relative(place: Path, written: string | Codes): KeyMapping {
    const [{ codes }, path] = [this, [...this.path, ...place]];
    const { source, structure } = codes;
    const own = formatReference(source.content.flow);
    if (typeof written !== 'string') {
      const parts: (string | number)[] = [...structure.dimensions.keys()];
      for (const [id, code] of Object.entries(written)) {
        if (id === 'FREQ') throw source.fault([...path, id], 'a result has the frequency of its inputs');
        const position = codes.positionOf([...path, id], id);
        parts[position] = codes.code([...path, id], position, code);
      }
      return new KeyMapping(own, parts);
    }
    const [id = '', ...parts] = written.split('.');
    const other = this.others(id);
    if (!other || other.label === own || parts.length !== other.structure.dimensions.length)
      throw source.fault(path, "this must be another family's flow and a whole key, joined by dots");
    const theirs = new FamilyCodes(source, other.structure);
    return new KeyMapping(
      other.label,
      parts.map((part, at) =>
        /^\{.+\}$/.test(part) ? codes.positionOf(path, part.slice(1, -1)) : theirs.code(path, at, part),
      ),
    );
  }
}

function inputsOf(method: MethodParameters): KeyMapping[] {
  if (method.make === 'flow') return [method.stock, ...method.adjustments];
  if (method.make === 'index') return [method.stock, method.flow];
  if (method.make === 'growth') return [method.index];
  const further = [...method.weights, ...(method.stock ? [method.stock] : [])];
  return method.members.flatMap(({ series }) => [
    series,
    ...further.map(
      ({ flow, parts }) =>
        new KeyMapping(
          flow,
          parts.map((part) => (typeof part === 'string' ? part : series.parts[part]!)),
        ),
    ),
  ]);
}
