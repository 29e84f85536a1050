/*
 * Checks the arguments of the library's functions, because a caller in plain JavaScript has no compiler to do that.
 * For example, `send(file, { url, token, dryrun: true })` must fail with 'send has no option "dryrun"', and must not
 * store the file. The checks are written by hand, because loading zod would slow down every `validate`.
 */
import { GatewayError } from '../model/errors.js';
import { DEFAULT_LIMITS, type Limits } from '../model/limits.js';
import { quote } from '../model/text.js';
import { DECIMAL_MARKS } from '../model/transmissions/transmission.js';
import type { InputOptions, LimitOptions } from './options.js';

/** The values that one option takes. */
export interface OptionRule {
  /** Completes the sentence "The option … must be". */
  readonly expected: string;
  readonly accepts: (value: unknown) => boolean;
  readonly isRequired?: boolean;
}

/** A rule for each option of a function. The compiler sees to it that no option is left out. */
export type OptionRules<Options> = { readonly [Name in keyof Options]-?: OptionRule };

/** The rule for an option that takes any string. */
export const TEXT: OptionRule = { expected: 'a string', accepts: (value) => typeof value === 'string' };

/** The rule for an option that is on or off. */
export const BOOLEAN: OptionRule = { expected: 'true or false', accepts: (value) => typeof value === 'boolean' };

/** The rule for an option whose name begins with `on`. */
export const CALLBACK: OptionRule = { expected: 'a function', accepts: (value) => typeof value === 'function' };

/** The rule for the option `signal`. */
export const SIGNAL: OptionRule = { expected: 'an AbortSignal', accepts: (value) => value instanceof AbortSignal };

/** The rule for the option `limits`. */
export const LIMITS: OptionRule = {
  expected: `an object with whole numbers above 0 for any of ${Object.keys(DEFAULT_LIMITS).join(', ')}`,
  accepts: (value) =>
    isObject(value) &&
    Object.entries(value).every(
      ([name, limit]) =>
        Object.hasOwn(DEFAULT_LIMITS, name) && (limit === undefined || (Number.isInteger(limit) && Number(limit) > 0)),
    ),
};

/** The rules for the options of every function that takes a data file. */
export const INPUT_OPTIONS: OptionRules<InputOptions> = {
  flow: TEXT,
  decimal: oneOf(DECIMAL_MARKS),
  ignoreColumns: {
    expected: 'an array of strings',
    accepts: (value) => Array.isArray(value) && value.every(TEXT.accepts),
  },
  signal: SIGNAL,
  onProgress: CALLBACK,
};

/** Returns the rule for an option that takes one of a few words. */
export function oneOf(words: readonly string[]): OptionRule {
  return { expected: words.map(quote).join(' or '), accepts: (value) => words.includes(value as string) };
}

/**
 * Throws a GatewayError if an option is unknown, is required and absent, or has a value that its rule does not accept.
 * An option that is undefined counts as absent. No message repeats a value, which might be a token or a password.
 */
export function checkOptions<Options>(functionName: string, options: Options, rules: OptionRules<Options>): void {
  const given: unknown = options === undefined ? {} : options;
  if (!isObject(given)) throw new GatewayError('invalid', `The options of ${functionName} must be an object.`);
  const unknownName = Object.keys(given).find((name) => !Object.hasOwn(rules, name));
  if (unknownName !== undefined) {
    const known = Object.keys(rules).join(', ');
    throw new GatewayError('invalid', `${functionName} has no option ${quote(unknownName)}. Its options are ${known}.`);
  }
  for (const [name, { expected, accepts, isRequired }] of Object.entries<OptionRule>(rules)) {
    if (given[name] === undefined) {
      if (isRequired) throw new GatewayError('invalid', `${functionName} needs the option ${name}: ${expected}.`);
    } else if (!accepts(given[name])) {
      throw new GatewayError('invalid', `The option ${name} of ${functionName} must be ${expected}.`);
    }
  }
}

/** How messages describe the three kinds of input. */
export const INPUT_KINDS = 'a Uint8Array, { path }, or a function that returns an async iterable of bytes';

/** Throws a GatewayError unless the value is one of the three kinds of input. */
export function checkInput(functionName: string, input: unknown): void {
  if (isInput(input)) return;
  let advice = '';
  if (typeof input === 'string') advice = ' Pass a path as { path }, and text as Buffer.from(text).';
  else if (isAsyncIterable(input)) advice = ' Pass a stream as () => stream.';
  throw new GatewayError('invalid', `The input of ${functionName} must be ${INPUT_KINDS}.${advice}`);
}

/** Whether a value is one of the three kinds of input. A file stream has a `path` too, but it is not an input. */
export function isInput(value: unknown): boolean {
  if (isBytes(value) || typeof value === 'function') return true;
  return isObject(value) && typeof value.path === 'string' && !isAsyncIterable(value);
}

/** Whether a value is a Uint8Array or a Buffer. Unlike `instanceof`, this also works inside a test runner's sandbox. */
export function isBytes(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && (value as Uint8Array)[Symbol.toStringTag] === 'Uint8Array';
}

/** Whether a value has an async iterator, as streams and async generators do. */
export function isAsyncIterable(value: unknown): value is AsyncIterable<unknown> {
  return typeof value === 'object' && value !== null && Symbol.asyncIterator in value;
}

/** Whether a value is an object that can hold named members, which null and arrays are not. */
export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Whether a value is an http or https address, as a string or as a URL. */
export function isHttpUrl(value: unknown): boolean {
  const address = value instanceof URL ? value.href : value;
  return typeof address === 'string' && /^https?:\/\//i.test(address) && URL.canParse(address);
}

/** Returns every limit: the given value where there is one, and otherwise the default. */
export function withDefaultLimits(given: LimitOptions = {}): Limits {
  const limits = { ...DEFAULT_LIMITS };
  // This indexing does not compile if the model has a limit that `LimitOptions` lacks.
  for (const name of Object.keys(limits) as (keyof Limits)[]) limits[name] = given[name] ?? limits[name];
  return limits;
}
