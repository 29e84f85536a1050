import { isNode, LineCounter, parseDocument } from 'yaml';
import { messageOf } from '../../model/errors.js';
import { FAMILY_FILE } from './schema.js';
import { familyFileError, type FamilySource } from './source.js';

/** Parses a family file and checks its shape. An error names the file, the line, the path and what is wrong there. */
export function parseFamily(file: string, text: string): FamilySource {
  const lines = new LineCounter();
  // The failsafe schema reads every scalar as text, so that a code such as 0000 or NO stays what it is.
  const document = parseDocument(text, { schema: 'failsafe', lineCounter: lines, prettyErrors: false });
  const locationAt = (offset: number): string => `${file}:${lines.linePos(offset).line}`;
  const errorAt: FamilySource['errorAt'] = (path, message) => {
    // The path may lead to a key that is missing, so the line is that of the deepest node on the path that exists.
    const nodes = path.map((_, index) => document.getIn(path.slice(0, index + 1), true));
    return familyFileError(locationAt(nodes.findLast(isNode)?.range?.[0] ?? 0), path, message);
  };
  const [syntaxError] = document.errors;
  if (syntaxError) throw familyFileError(locationAt(syntaxError.pos[0]), [], syntaxError.message);

  let values: unknown;
  try {
    values = document.toJS();
  } catch (cause) {
    throw errorAt([], messageOf(cause));
  }
  const { data, error } = FAMILY_FILE.safeParse(values);
  if (data) return { content: data, errorAt };
  // A mistyped key gives two issues: an unknown key and a missing one. The unknown key shows the operator the typo.
  const issue = error.issues.find(({ code }) => code === 'unrecognized_keys') ?? error.issues[0]!;
  throw errorAt(issue.code === 'unrecognized_keys' ? [...issue.path, issue.keys[0]!] : issue.path, issue.message);
}
