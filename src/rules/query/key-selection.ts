import { GatewayError, mapSkippingErrors } from '../../model/errors.js';
import type { Flow } from '../../model/families/flow.js';
import { formatReference, type Reference } from '../../model/structures/identity.js';
import { choicesOf, KeyPattern } from '../../model/queries/key-pattern.js';
import type { DataQuery } from '../../model/queries/query.js';
import type { Structure } from '../../model/structures/structure.js';
import { quote } from '../../model/text.js';
import { textTest } from '../conditions.js';

interface CodeTest {
  readonly position: number;
  readonly passes: (code: string) => boolean;
  /** A provider is not a choice that a reader could widen. */
  readonly isProvider?: boolean;
}

/** The series of one flow that a query's keys, providers and filters on dimensions select. */
export class KeySelection {
  private constructor(
    private readonly structure: Structure,
    private readonly asked: readonly KeyPattern[],
    private readonly tests: readonly CodeTest[],
  ) {}

  /** Throws, naming the dimension and the code. Among several keys or codes, unknown ones are ignored as long as one is known. */
  static of(
    { key, providers, filters = [] }: Pick<DataQuery, 'key' | 'providers' | 'filters'>,
    flow: Flow,
  ): KeySelection {
    const { structure } = flow;
    const tests = filters.flatMap((filter): CodeTest | [] => {
      const position = structure.positionOf(filter.component);
      if (position === undefined) return [];
      const conditions = filter.alternatives.flat();
      if (conditions.every(({ operator }) => operator === 'eq'))
        choicesOf(conditions.map(({ operand }) => operand).join('+'), structure.dimensions[position]!);
      return { position, passes: textTest(filter) };
    });
    const patterns = mapSkippingErrors(key.split(','), (text) => KeyPattern.parse(text, structure), ['not-found']);
    return new KeySelection(structure, patterns, providers ? [...tests, providerTest(providers, flow)] : tests);
  }

  /** Patterns that between them cover all that is selected, and little more. */
  get patterns(): readonly KeyPattern[] {
    return this.tests.reduce((patterns, { position, passes }) => {
      const codes = this.structure.dimensions[position]!.codes;
      const passing = codes && [...codes.keys()].filter(passes);
      return passing ? patterns.flatMap((pattern) => pattern.narrowed(position, passing) ?? []) : patterns;
    }, this.asked);
  }

  matches(key: string): boolean {
    if (!this.asked.some((pattern) => pattern.matches(key))) return false;
    const codes = this.tests.length > 0 ? key.split('.') : [];
    return this.tests.every(({ position, passes }) => passes(codes[position]!));
  }

  /** Every key that may be selected, in byte order, if there is no wildcard and they are no more than `most`. */
  enumerate(most: number): string[] | undefined {
    const lists = this.patterns.map((pattern) => pattern.enumerate(most));
    if (lists.includes(undefined)) return undefined;
    if (lists.length === 1 && this.tests.length === 0) return lists[0];
    return [...new Set(lists.flat() as string[])].filter((key) => this.matches(key)).sort();
  }

  /** The same without any choice in one dimension. It is this very selection if it makes none there. */
  opened(position: number): KeySelection {
    const tests = this.tests.filter((test) => test.position !== position || test.isProvider);
    if (tests.length === this.tests.length && this.asked.every(({ choices }) => !choices[position])) return this;
    return new KeySelection(
      this.structure,
      this.asked.map((pattern) => pattern.opened(position)),
      tests,
    );
  }
}

function providerTest(providers: readonly Reference[], { structure, identity }: Flow): CodeTest {
  const area = structure.dimensions[structure.areaIndex ?? -1];
  const areas = providers
    .filter(
      ({ agency, id }) => area && (agency ?? identity.agency) === identity.agency && (area.codes?.has(id) ?? true),
    )
    .map(({ id }) => id);
  if (areas.length > 0)
    return { position: structure.areaIndex!, passes: (code) => areas.includes(code), isProvider: true };
  const asked = quote(providers.map(formatReference).join('+'));
  throw new GatewayError(
    'not-found',
    `${identity.id} has no provider ${asked}. A provider is a reference area, such as DE.`,
  );
}
