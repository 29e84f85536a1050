/*
 * The key of an SDMX REST data query. For example, `M.DE+FR..A20` selects the monthly series of Germany and France that
 * have any code in the third dimension, and A20 in the fourth.
 */

import { GatewayError } from '../errors.js';
import { ID_PATTERN } from '../structures/identity.js';
import type { Component, Structure } from '../structures/structure.js';
import { quote } from '../text.js';

/** Selects series by key. `choices` has a list of codes for each dimension, or undefined for a wildcard. */
export class KeyPattern {
  private expression: RegExp | undefined;

  constructor(readonly choices: readonly (readonly string[] | undefined)[]) {}

  /**
   * Parses the key of a query. Dimensions that are left off the end are wildcards, and `all` selects every series.
   * Throws if the key has too many parts, or if a part has no known code.
   */
  static parse(text: string, { dimensions }: Structure): KeyPattern {
    const parts = text === 'all' ? [] : text.split('.');
    if (parts.length > dimensions.length) {
      const order = dimensions.map(({ id }) => id).join('.');
      throw new GatewayError(
        'invalid',
        `The key has ${parts.length} parts, but only ${dimensions.length} fit: ${order}.`,
      );
    }
    return new KeyPattern(dimensions.map((dimension, position) => parseKeyPart(parts[position] ?? '', dimension)));
  }

  /** Whether the pattern selects the series with this dotted key. A pattern never selects a partial key. */
  matches(key: string): boolean {
    this.expression ??= this.buildExpression();
    return this.expression.test(key);
  }

  /** Returns this pattern with a wildcard at one position. */
  withWildcardAt(position: number): KeyPattern {
    return new KeyPattern(this.choices.with(position, undefined));
  }

  /** Returns this pattern with one position limited to `codes`, or undefined if that leaves no code there. */
  withOnlyCodesAt(position: number, codes: readonly string[]): KeyPattern | undefined {
    const kept = this.choices[position]?.filter((code) => codes.includes(code)) ?? [...new Set(codes)];
    return kept.length > 0 ? new KeyPattern(this.choices.with(position, kept)) : undefined;
  }

  /**
   * Lists every key that the pattern can select, in byte order. Returns undefined if the pattern has a wildcard, or if
   * there would be more than `maxKeys` keys.
   */
  enumerate(maxKeys: number): string[] | undefined {
    const keyCount = this.choices.reduce((count, codes) => count * (codes?.length ?? Infinity), 1);
    if (keyCount > maxKeys) return undefined;
    if (this.choices.every((codes) => codes!.length === 1)) return [this.choices.join('.')];
    const [first = [], ...rest] = this.choices as string[][];
    return rest
      .reduce((keys, codes) => keys.flatMap((key) => codes.map((code) => `${key}.${code}`)), [...first])
      .sort();
  }

  private buildExpression(): RegExp {
    // `$` is the only character of an SDMX id that has a meaning in a regular expression.
    const parts = this.choices.map((codes) => (codes ? `(?:${codes.join('|').replaceAll('$', '\\$')})` : '[^.]+'));
    return new RegExp(`^${parts.join('\\.')}$`);
  }
}

/**
 * Parses one part of a key, such as `DE+FR`, and returns the codes in it that the dimension knows. Returns undefined
 * for a wildcard. Unknown codes are dropped, but it throws if no code is left.
 */
export function parseKeyPart(part: string, dimension: Component): string[] | undefined {
  if (part === '' || part === '*') return undefined;
  if (dimension.codes?.has(part)) return [part];
  const requested = [...new Set(part.split('+'))].filter((code) => code !== '');
  const known = requested.filter((code) => dimension.codes?.has(code) ?? ID_PATTERN.test(code));
  if (known.length > 0) return known;
  const expected = dimension.codelist ? `in ${dimension.codelist}` : 'a code';
  throw new GatewayError('not-found', `${dimension.id} ${quote(part)} is not ${expected}.`);
}
