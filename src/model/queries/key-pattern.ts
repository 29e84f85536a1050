import { GatewayError } from '../errors.js';
import { ID } from '../structures/identity.js';
import type { Component, Structure } from '../structures/structure.js';
import { quote } from '../text.js';

/** Selects series: for each dimension some codes, or any. */
export class KeyPattern {
  private expression: RegExp | undefined;

  constructor(readonly choices: readonly (readonly string[] | undefined)[]) {}

  /** Reads `M.DE+FR..A20`. Dimensions left off the end are wildcards. Throws, naming the dimension and the code. */
  static parse(text: string, { dimensions }: Structure): KeyPattern {
    const parts = text === 'all' ? [] : text.split('.');
    if (parts.length > dimensions.length) {
      const order = dimensions.map(({ id }) => id).join('.');
      throw new GatewayError(
        'invalid',
        `The key has ${parts.length} parts, but only ${dimensions.length} fit: ${order}.`,
      );
    }
    return new KeyPattern(dimensions.map((dimension, position) => choicesOf(parts[position] ?? '', dimension)));
  }

  /** Whether this pattern selects the series with that key. It selects no partial key. */
  matches(key: string): boolean {
    this.expression ??= new RegExp(
      `^${this.choices.map((codes) => (codes ? `(?:${codes.join('|').replaceAll('$', '\\$')})` : '[^.]+')).join('\\.')}$`,
    );
    return this.expression.test(key);
  }

  /** The same with any code at one position. */
  opened(position: number): KeyPattern {
    return new KeyPattern(this.choices.with(position, undefined));
  }

  /** The same with only some of its codes at one position. Undefined if none is left. */
  narrowed(position: number, codes: readonly string[]): KeyPattern | undefined {
    const kept = this.choices[position]?.filter((code) => codes.includes(code)) ?? [...new Set(codes)];
    return kept.length > 0 ? new KeyPattern(this.choices.with(position, kept)) : undefined;
  }

  /** Every key that the pattern can select, in byte order, if there is no wildcard and they are no more than `most`. */
  enumerate(most: number): string[] | undefined {
    if (this.choices.reduce((count, codes) => count * (codes?.length ?? Infinity), 1) > most) return undefined;
    if (this.choices.every((codes) => codes!.length === 1)) return [this.choices.join('.')];
    const [first = [], ...rest] = this.choices as string[][];
    return rest
      .reduce((keys, codes) => keys.flatMap((key) => codes.map((code) => `${key}.${code}`)), [...first])
      .sort();
  }
}

/** The known ones among some codes joined by `+`. Undefined for a wildcard. Throws if none is known. */
export function choicesOf(part: string, dimension: Component): string[] | undefined {
  if (part === '' || part === '*') return undefined;
  if (dimension.codes?.has(part)) return [part];
  const asked = [...new Set(part.split('+'))].filter((code) => code !== '');
  const known = asked.filter((code) => dimension.codes?.has(code) ?? ID.test(code));
  if (known.length > 0) return known;
  const place = dimension.codelist ? `in ${dimension.codelist}` : 'a code';
  throw new GatewayError('not-found', `${dimension.id} ${quote(part)} is not ${place}.`);
}
