/*
 * Tells whether text that the gateway does not read may be a confidentiality flag. A value whose flag is overlooked is
 * published, so these tests would rather suspect too much.
 *
 *   suspect    the headings OBS_CONFF, "Conf. flag" and Vertraulichkeit; the cells C and "not for publication"
 *   harmless   the headings OBS_COMM, "Confidence interval" and Confirmed; the cells F and "checked"
 */

import { distance } from 'fastest-levenshtein';

/** No heading or flag is longer than this, so longer text is prose and is not examined further. */
const MAX_LENGTH = 200;

/** The beginnings of the words for "confidential" and "secret" in the languages of the euro area, without accents. */
const SECRECY_STEMS = [
  // English, French, Italian, Portuguese, Spanish, Estonian, Latvian, Lithuanian and Maltese share one stem.
  '[ck][ou]nfiden[tczs]+[ijy][ael]',
  'secre(t[aeo]?|cy)s?(?= |$)',
  'vertraulich|geheim|gesperrt|sperrvermerk', // German
  'vertrouwelijk', // Dutch
  'riservat|segret', // Italian
  'sigil|segredo', // Portuguese
  'luottamuksel|salassa|salai', // Finnish
  'salaja|salastat', // Estonian
  'slepen|slapt', // Latvian and Lithuanian
  'zaupn|dovern|povjerljiv|tajn', // Slovenian, Slovak and Croatian
  'rundacht|runda(?= |$)|faoi run(?= |$)', // Irish
  'sigriet', // Maltese
  'εμπιστευτικ|απορρητ', // Greek
  'поверител|конфиденциал', // Bulgarian
  'embargo|not for publication|do not publish',
].join('|');

/** Matches a heading that has a word for secrecy anywhere. CONF counts, unless it stands for a confidence interval. */
const SECRECY_HEADING = new RegExp(
  `(^| )(obs)?(${SECRECY_STEMS}|([ck]onf(id)?|cnf)(status|stat|flag|code)?(?= |$)(?! (int|interval|low|high)))`,
);

/** Matches a cell that begins with a word for secrecy, as "Confidential statistical information" does. */
const SECRECY_CELL = new RegExp(`^((strictly|primary|secondary|streng) )?(${SECRECY_STEMS}|conf$|restricted$)`);

/** These words are common in other headings, such as "Public sector", so they count only when they stand alone. */
const PUBLICATION_WORDS = 'public|publish(able)?|private|hide|hidden|restricted|sensitive|disclosure|suppress(ed|ion)?';
const PUBLICATION_HEADING = new RegExp(`^(obs |is )?(${PUBLICATION_WORDS})( flag| status)?$`);

/** The headings of flags without their separators, each with the number of typing errors that it is suspected with. */
const TOLERATED_ERRORS = {
  obsconf: 1,
  confstatus: 2,
  confstatusobs: 2,
  confidential: 2,
  confidentiality: 3,
  availability: 2,
};

/** Whether a heading looks like that of a confidentiality flag, in any case, spelling or language of the euro area. */
export function isFlagHeading(heading: string): boolean {
  const words = toWords(heading.slice(0, MAX_LENGTH).replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2'));
  if (SECRECY_HEADING.test(words) || PUBLICATION_HEADING.test(words)) return true;
  // A zero may have been typed for an O.
  const joined = toWords(heading.slice(0, MAX_LENGTH).replaceAll('0', 'o')).replaceAll(' ', '');
  return [joined, ...words.split(' ')].some((typed) =>
    Object.entries(TOLERATED_ERRORS).some(
      ([meant, errors]) => distance(typed, meant) <= errors || hasSameLetters(typed, meant),
    ),
  );
}

/** Whether a cell marks something as confidential whatever else its column holds: the code C, or a word for it. */
export function isConfidentialMark(cell: string): boolean {
  if (cell.length > MAX_LENGTH) return false;
  return codeIn(cell) === 'C' || SECRECY_CELL.test(toWords(cell));
}

/** The codes of the ECB's CL_OBS_CONF, which are those of the SDMX guideline's CL_CONF_STATUS too. */
const FLAG_CODES = 'ACDEFGMNOST';

/** A column with only these codes is far more likely to hold frequencies or statuses than flags. */
const COMMON_CODES = 'AEM';

/** Matches what people and programs write into a cell that has nothing to say. */
const PLACEHOLDER = /^([-–.:]*|#?N\/?A|null)$/i;

/** Watches the cells of one column that is not read, and tells whether they may be confidentiality flags. */
export class UnreadCells {
  /** The first cell that marks something as confidential by itself. */
  mark: { text: string; line: number } | undefined;
  /** The first cell with a code that would hide a value. */
  private hidingCode: { text: string; line: number } | undefined;
  private hasOnlyCodes = true;
  private hasOnlyCommonCodes = true;
  private previous = '';

  add(text: string, line: number): void {
    if (text === this.previous || this.mark) return;
    this.previous = text;
    if (PLACEHOLDER.test(text.trim())) return;
    if (isConfidentialMark(text)) this.mark = { text, line };
    if (!this.hasOnlyCodes) return;
    const code = codeIn(text) ?? (/^\s*free\s*$/i.test(text) ? 'F' : undefined);
    this.hasOnlyCodes = code !== undefined && FLAG_CODES.includes(code);
    this.hasOnlyCommonCodes &&= code !== undefined && COMMON_CODES.includes(code);
    if (code !== 'F') this.hidingCode ??= { text, line };
  }

  /** The cell that makes the column suspect. There is none if the column holds other things, or only the code F. */
  get suspect(): { text: string; line: number } | undefined {
    return this.mark ?? (this.hasOnlyCodes && !this.hasOnlyCommonCodes ? this.hidingCode : undefined);
  }
}

/** Returns the one-letter code in a cell that is written as `c`, `[c]`, `C: Confidential` or `Confidential (C)`. */
function codeIn(cell: string): string | undefined {
  const match = /^['"[(]?([a-z])['"\])]?$|^([a-z])(?:: | - )|^\D{4,} \(([a-z])\)$/i.exec(cell.trim());
  return (match?.[1] ?? match?.[2] ?? match?.[3])?.toUpperCase();
}

/** Returns the words of a text in lower case and without accents, with one space between them. */
function toWords(text: string): string {
  return text
    .normalize('NFKD')
    .replace(/[\p{M}\p{Cf}]/gu, '')
    .toLowerCase()
    .replace(/\P{L}+/gu, ' ')
    .trim();
}

/** Whether two texts differ only in the order of their letters, as CONF_OBS and OBS_CNOF do from OBS_CONF. */
function hasSameLetters(a: string, b: string): boolean {
  return a.length === b.length && [...a].sort().join('') === [...b].sort().join('');
}
