import { isNode, LineCounter, parseDocument } from 'yaml';
import { messageOf } from '../../model/errors.js';
import { FAMILY_FILE } from './schema.js';
import { faultIn, type FamilySource } from './source.js';

/** Parses a family file and checks its shape. Throws, naming the file, the line, the place and the fault. */
export function parseFamily(file: string, text: string): FamilySource {
  const lines = new LineCounter();
  const document = parseDocument(text, { schema: 'failsafe', lineCounter: lines, prettyErrors: false });
  const lineAt = (offset: number): string => `${file}:${lines.linePos(offset).line}`;
  const fault: FamilySource['fault'] = (path, message) => {
    const nodes = path.map((_, at) => document.getIn(path.slice(0, at + 1), true));
    return faultIn(lineAt(nodes.findLast(isNode)?.range?.[0] ?? 0), path, message);
  };
  const [error] = document.errors;
  if (error) throw faultIn(lineAt(error.pos[0]), [], error.message);

  let values: unknown;
  try {
    values = document.toJS();
  } catch (cause) {
    throw fault([], messageOf(cause));
  }
  const { data, error: mismatch } = FAMILY_FILE.safeParse(values);
  if (data) return { content: data, fault };
  // A mistyped key is also a missing one, and the mistyped name says more.
  const issue = mismatch.issues.find(({ code }) => code === 'unrecognized_keys') ?? mismatch.issues[0]!;
  throw fault(issue.code === 'unrecognized_keys' ? [...issue.path, issue.keys[0]!] : issue.path, issue.message);
}
