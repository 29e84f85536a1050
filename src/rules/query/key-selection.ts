/*
 * Decides which series keys a data query selects. It combines the query's keys, its providers, and its filters on
 * dimensions. A series must match one of the keys, and pass all the rest.
 *
 * Example: the key `M..A20` with `c[REF_AREA]=ne:DE` selects M.FR.A20, but neither M.DE.A20 nor Q.FR.A20.
 */

import { GatewayError, mapSkippingErrors } from '../../model/errors.js';
import type { Flow } from '../../model/families/flow.js';
import { KeyPattern, parseKeyPart } from '../../model/queries/key-pattern.js';
import type { DataQuery } from '../../model/queries/query.js';
import { formatReference, type Reference } from '../../model/structures/identity.js';
import type { Structure } from '../../model/structures/structure.js';
import { quote } from '../../model/text.js';
import { buildTextTest } from '../conditions.js';

/** A test on the code of one dimension. */
interface CodeTest {
  readonly position: number;
  readonly passes: (code: string) => boolean;
  /**
   * Whether the test comes from the query's providers. `withAnyCodeAt` keeps it, as a provider is not a choice of
   * codes.
   */
  readonly isProvider?: boolean;
}

/** The series of one flow that a query selects by their keys. */
export class KeySelection {
  private constructor(
    private readonly structure: Structure,
    private readonly requested: readonly KeyPattern[],
    private readonly tests: readonly CodeTest[],
  ) {}

  /**
   * Builds the selection of a query. Among several keys or codes, unknown ones are ignored as long as one is known.
   * Otherwise it throws an error that names the dimension and the code.
   */
  static of(
    { key, providers, filters = [] }: Pick<DataQuery, 'key' | 'providers' | 'filters'>,
    flow: Flow,
  ): KeySelection {
    const { structure } = flow;
    const tests = filters.flatMap((filter): CodeTest | [] => {
      const position = structure.positionOf(filter.component);
      if (position === undefined) return [];
      const conditions = filter.alternatives.flat();
      // `parseKeyPart` is called only so that it throws if none of the codes is known.
      if (conditions.every(({ operator }) => operator === 'eq'))
        parseKeyPart(conditions.map(({ operand }) => operand).join('+'), structure.dimensions[position]!);
      return { position, passes: buildTextTest(filter) };
    });
    const patterns = mapSkippingErrors(key.split(','), (text) => KeyPattern.parse(text, structure), ['not-found']);
    return new KeySelection(structure, patterns, providers ? [...tests, buildProviderTest(providers, flow)] : tests);
  }

  /**
   * Key patterns that together cover the selection. They can match more than `matches` does, because a filter cannot
   * narrow a pattern in a dimension that has no codelist.
   */
  get patterns(): readonly KeyPattern[] {
    return this.tests.reduce((patterns, { position, passes }) => {
      const codes = this.structure.dimensions[position]!.codes;
      const passing = codes && [...codes.keys()].filter(passes);
      return passing ? patterns.flatMap((pattern) => pattern.withOnlyCodesAt(position, passing) ?? []) : patterns;
    }, this.requested);
  }

  matches(key: string): boolean {
    if (!this.requested.some((pattern) => pattern.matches(key))) return false;
    const codes = this.tests.length > 0 ? key.split('.') : [];
    return this.tests.every(({ position, passes }) => passes(codes[position]!));
  }

  /** Lists the keys that can be selected, in byte order. Undefined if a pattern has a wildcard or over `max` keys. */
  enumerate(max: number): string[] | undefined {
    const lists = this.patterns.map((pattern) => pattern.enumerate(max));
    if (lists.includes(undefined)) return undefined;
    if (lists.length === 1 && this.tests.length === 0) return lists[0];
    return [...new Set(lists.flat() as string[])].filter((key) => this.matches(key)).sort();
  }

  /** Returns the selection with any code allowed in one dimension. Returns this same object if that changes nothing. */
  withAnyCodeAt(position: number): KeySelection {
    const tests = this.tests.filter((test) => test.position !== position || test.isProvider);
    if (tests.length === this.tests.length && this.requested.every(({ choices }) => !choices[position])) return this;
    return new KeySelection(
      this.structure,
      this.requested.map((pattern) => pattern.withWildcardAt(position)),
      tests,
    );
  }
}

/** Builds the test on REF_AREA for a query's providers, which are reference areas. Throws if none is known. */
function buildProviderTest(providers: readonly Reference[], { structure, identity }: Flow): CodeTest {
  const area = structure.dimensions[structure.areaIndex ?? -1];
  const areas = providers
    .filter(
      ({ agency, id }) => area && (agency ?? identity.agency) === identity.agency && (area.codes?.has(id) ?? true),
    )
    .map(({ id }) => id);
  if (areas.length > 0)
    return { position: structure.areaIndex!, passes: (code) => areas.includes(code), isProvider: true };
  const requested = quote(providers.map(formatReference).join('+'));
  throw new GatewayError(
    'not-found',
    `${identity.id} has no provider ${requested}. A provider is a reference area, such as DE.`,
  );
}
