/*
 * The zod schemas from which routes build their parameters. Each takes the text that was sent.
 *
 * A parameter needs a `.describe()`, which `/openapi.json` shows together with the `type`, `enum` and `minimum` of the
 * schema's metadata. A transform may call one of the model's parsers, whose `GatewayError` reaches the caller as it is.
 */
import * as z from 'zod';
import type { Period } from '../model/data/period.js';
import { parsePeriodBound } from '../model/queries/query.js';
import { quote } from '../model/text.js';
import { failWith } from './parameters.js';

/** The default maximum of a whole number: the largest integer of 32 bits. */
const MAX_INTEGER = 2 ** 31 - 1;

/** Items joined by commas. */
export const commaList = z.string().transform((text) => text.split(','));

/** `true` or `false`, in any case. An empty flag is an error, because a bare `?dryRun` must not start a real run. */
export const flag = z
  .stringbool({
    truthy: ['true'],
    falsy: ['false'],
    error: ({ input }) => (input === '' ? 'true or false' : 'one of true, false'),
  })
  .optional()
  .meta({ type: 'boolean', rejectsEmpty: true });

/** Returns the schema of a whole number that is written in digits alone. */
export function wholeNumber(minimum = 1, maximum = MAX_INTEGER): z.ZodType<number, string> {
  const expected = `a whole number from ${minimum} to ${maximum}`;
  return z
    .string()
    .regex(/^\d+$/, expected)
    .transform(Number)
    .pipe(z.number(expected).min(minimum, expected).max(maximum, expected))
    .meta({ type: 'integer', minimum });
}

/**
 * Returns the schema of one of some words, which may be sent in any case. With `isListed: false`, `/openapi.json` does
 * not list the words. That is for a parameter such as `status`, which other routes take with other words.
 */
export function choice<Word extends string>(words: readonly Word[], { isListed = true } = {}): z.ZodType<Word, string> {
  const byLowerCase = new Map(words.map((word) => [word.toLowerCase(), word]));
  return z
    .string()
    .transform((text): unknown => byLowerCase.get(text.toLowerCase()))
    .pipe(z.literal(words, `one of ${words.join(', ')}`))
    .meta(isListed ? { enum: words } : {});
}

/** Returns the schema of a period, or of a time that stands for its day. An error names the parameter `name`. */
export function periodNamed(name: string): z.ZodType<Period, string> {
  return z.string().transform((text) => parsePeriodBound(name, text));
}

/** Returns the schema of the number of a stored record in a path. Other text names no record, and so is a 404. */
export function recordId(record: 'transmission' | 'finding' | 'publication'): z.ZodType<number, string> {
  return z
    .string()
    .refine(
      (text) => /^\d{1,9}$/.test(text),
      failWith('not-found', (text) => `${quote(text)} is not the id of a ${record}.`),
    )
    .transform(Number);
}
