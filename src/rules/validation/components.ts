import { Attributes } from '../../model/data/attributes.js';
import { OBS_PRE_BREAK } from '../../model/data/flags.js';
import { parseValue } from '../../model/data/value.js';
import { inEnglish } from '../../model/structures/artefact.js';
import { ID_PATTERN } from '../../model/structures/identity.js';
import {
  OBS_VALUE,
  TIME_PERIOD,
  type Attribute,
  type Component,
  type Structure,
} from '../../model/structures/structure.js';
import { copyString, isWritable, quote } from '../../model/text.js';
import type { SentAttributes, Violation } from '../../model/transmissions/sink.js';
import { suggest } from './suggest.js';

/** The limit for a code that has no codelist to check it. It keeps a key short enough for any database's index. */
const MAX_CODE_LENGTH = 100;

/** Checks a dimension's code against its codelist, or else its syntax and length. Returns any violation. */
export function checkDimensionCode(dimension: Component, code: string): Violation | undefined {
  return dimension.codes
    ? checkInCodelist(dimension, code)
    : (checkCodeSyntax(dimension, code, 'bad-key') ?? checkLength(dimension, code));
}

/** Checks an attribute's text against its codelist, or else its type and length. Returns any violation. */
export function checkAttributeText(attribute: Attribute, text: string): Violation | undefined {
  if (attribute.codes) return checkInCodelist(attribute, text);
  // The attribute is coded, but its codelist has not been loaded, so only the syntax can be checked.
  if (attribute.codelist) return checkCodeSyntax(attribute, text, 'unknown-code');
  if ((attribute.numeric || attribute.id === OBS_PRE_BREAK) && parseValue(text) === undefined) {
    return { rule: 'bad-value', message: `${attribute.id} ${quote(text)} is not a number.` };
  }
  if (!isWritable(text)) {
    const message = `${attribute.id} ${quote(text)} holds a control character, which SDMX-ML cannot carry. Take it out.`;
    return { rule: 'bad-value', message };
  }
  return checkLength(attribute, text);
}

/**
 * Checks a row's attributes against the DSD, and separates those of the observation from those of the series and its
 * groups. An attribute with a blank text counts as not sent.
 */
export function checkAttributes(structure: Structure, sent: Iterable<readonly [string, string]>): SentAttributes {
  const observation: [string, string][] = [];
  const seriesAttributes: [string, string][] = [];
  const violations: Violation[] = [];
  for (const [id, raw] of sent) {
    const attribute = structure.attribute(id);
    if (!attribute) {
      violations.push({ rule: 'unknown-attribute', message: () => describeUnknownAttribute(structure, id) });
      continue;
    }
    const text = copyString(attribute.codelist ? raw.trim() : raw);
    if (text.trim() === '') continue;
    const violation = checkAttributeText(attribute, text);
    if (violation) violations.push({ ...violation, isInValue: true });
    (attribute.level ? seriesAttributes : observation).push([attribute.id, text]);
  }
  return { observation: Attributes.of(observation), seriesAttributes: Attributes.of(seriesAttributes), violations };
}

/** Returns the id of the component that a mistyped name probably stands for, if any is close. */
export function suggestComponent({ dimensions, attributes }: Structure, name: string): string | undefined {
  return suggest(
    name,
    [...dimensions, ...attributes, { id: TIME_PERIOD }, { id: OBS_VALUE }].map(({ id }) => id),
  );
}

function describeUnknownAttribute(structure: Structure, id: string): string {
  const suggestion = suggestComponent(structure, id);
  return `${quote(id)} is not an attribute of ${structure.definition.id}.${suggestion ? ` Did you mean "${suggestion}"?` : ''}`;
}

function checkInCodelist({ id, codelist, codes }: Component, code: string): Violation | undefined {
  if (!codes || codes.has(code)) return undefined;
  // Finding a suggestion is slow, so the message is built only if the receipt lists it, and only once.
  let message: string | undefined;
  const describe = (): string => {
    const suggestion = codes.get(suggest(code, codes.keys()) ?? '');
    const advice = suggestion ? ` Did you mean "${suggestion.id}" (${inEnglish(suggestion.name)})?` : '';
    return `${id} ${quote(code)} is not in ${codelist}.${advice}`;
  };
  return { rule: 'unknown-code', message: () => (message ??= describe()) };
}

function checkCodeSyntax({ id }: Component, code: string, rule: string): Violation | undefined {
  if (ID_PATTERN.test(code) && code.length <= MAX_CODE_LENGTH) return undefined;
  return {
    rule,
    message: `${id} ${quote(code)} is not a code: use up to ${MAX_CODE_LENGTH} letters, digits, _, @, $ and -.`,
  };
}

function checkLength({ id, maxLength = Infinity }: Component, text: string): Violation | undefined {
  // The limit is in characters. They are counted only if the number of UTF-16 units, which is never less, exceeds it.
  const length = text.length <= maxLength ? text.length : [...text].length;
  if (length <= maxLength) return undefined;
  return { rule: 'too-long', message: `${id} has ${length} characters, and may have ${maxLength}.` };
}
