import { inEnglish } from '../../model/structures/artefact.js';
import { Attributes } from '../../model/data/attributes.js';
import { OBS_PRE_BREAK } from '../../model/data/flags.js';
import { ID } from '../../model/structures/identity.js';
import type { Violation, SentAttributes } from '../../model/transmissions/sink.js';
import {
  OBS_VALUE,
  TIME_PERIOD,
  type Attribute,
  type Component,
  type Structure,
} from '../../model/structures/structure.js';
import { copyString, isWritable, quote } from '../../model/text.js';
import { parseValue } from '../../model/data/value.js';
import { suggest } from './suggest.js';

/** Bounds a code that no list checks, so that a key fits any database's index. */
const MAX_CODE_LENGTH = 100;

/** What is wrong with a dimension's code, if anything. */
export function dimensionFault(dimension: Component, code: string): Violation | undefined {
  return dimension.codes
    ? codeFault(dimension, code)
    : (shapeFault(dimension, code, 'bad-key') ?? lengthFault(dimension, code));
}

/** What is wrong with an attribute's text, if anything. */
export function attributeFault(attribute: Attribute, text: string): Violation | undefined {
  if (attribute.codes) return codeFault(attribute, text);
  if (attribute.codelist) return shapeFault(attribute, text, 'unknown-code');
  if ((attribute.numeric || attribute.id === OBS_PRE_BREAK) && parseValue(text) === undefined) {
    return { rule: 'bad-value', message: `${attribute.id} ${quote(text)} is not a number.` };
  }
  if (!isWritable(text)) {
    const message = `${attribute.id} ${quote(text)} holds a control character, which SDMX-ML cannot carry. Take it out.`;
    return { rule: 'bad-value', message };
  }
  return lengthFault(attribute, text);
}

/** Checks a row's attributes against the DSD, and sorts them by level. */
export function checkAttributes(structure: Structure, sent: Iterable<readonly [string, string]>): SentAttributes {
  const observation: [string, string][] = [];
  const higher: [string, string][] = [];
  const faults: Violation[] = [];
  for (const [id, raw] of sent) {
    const attribute = structure.attribute(id);
    if (!attribute) {
      faults.push({ rule: 'unknown-attribute', message: () => unknownAttribute(structure, id) });
      continue;
    }
    const text = copyString(attribute.codelist ? raw.trim() : raw);
    if (text.trim() === '') continue;
    const fault = attributeFault(attribute, text);
    if (fault) faults.push({ ...fault, inText: true });
    (attribute.level ? higher : observation).push([attribute.id, text]);
  }
  return { observation: Attributes.of(observation), seriesAttributes: Attributes.of(higher), violations: faults };
}

export function nearestComponent({ dimensions, attributes }: Structure, name: string): string | undefined {
  return suggest(
    name,
    [...dimensions, ...attributes, { id: TIME_PERIOD }, { id: OBS_VALUE }].map(({ id }) => id),
  );
}

/** Says that a name is none of a DSD's components, and which one it may have meant. */
function unknownAttribute(structure: Structure, id: string): string {
  const meant = nearestComponent(structure, id);
  return `${quote(id)} is not an attribute of ${structure.definition.id}.${meant ? ` Did you mean "${meant}"?` : ''}`;
}

function codeFault({ id, codelist, codes }: Component, code: string): Violation | undefined {
  if (!codes || codes.has(code)) return undefined;
  let message: string | undefined;
  const describe = (): string => {
    const meant = codes.get(suggest(code, codes.keys()) ?? '');
    const advice = meant ? ` Did you mean "${meant.id}" (${inEnglish(meant.name)})?` : '';
    return `${id} ${quote(code)} is not in ${codelist}.${advice}`;
  };
  return { rule: 'unknown-code', message: () => (message ??= describe()) };
}

function shapeFault({ id }: Component, code: string, rule: string): Violation | undefined {
  if (ID.test(code) && code.length <= MAX_CODE_LENGTH) return undefined;
  return {
    rule,
    message: `${id} ${quote(code)} is not a code: use up to ${MAX_CODE_LENGTH} letters, digits, _, @, $ and -.`,
  };
}

function lengthFault({ id, maxLength = Infinity }: Component, text: string): Violation | undefined {
  const length = text.length <= maxLength ? text.length : [...text].length;
  if (length <= maxLength) return undefined;
  return { rule: 'too-long', message: `${id} has ${length} characters, and may have ${maxLength}.` };
}
