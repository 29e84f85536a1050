import { readSmallTable, type NamedRow } from '../formats/csv/small-table.js';
import { Refusal, Unreadable } from '../model/errors.js';
import type { Flow } from '../model/flow.js';
import type { Limits } from '../model/limits.js';
import { parseFlow } from '../model/query.js';
import { findFlow } from '../rules/flow-choice.js';
import { limited, type FileSource } from './files.js';

const MOST_NAMED = 10;

/** Reads a compiler's list. `parse` refuses a row by throwing, and then nothing is returned: the error names the bad lines. */
export async function readList<Column extends string, Row>(
  file: FileSource,
  limits: Limits,
  [required, optional]: readonly [readonly Column[], readonly Column[]],
  parse: (row: NamedRow<Column>) => Row,
): Promise<Row[]> {
  const faults: { line: number; message: string }[] = [];
  const rows = (await readSmallTable(limited(file(), limits, 'structure-bytes'), required, optional, limits)).flatMap(
    (row) => {
      try {
        return [parse(row)];
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        faults.push({ line: row.line, message: error.message });
        return [];
      }
    },
  );
  const [first, ...rest] = faults;
  if (!first) return rows;
  const others = rest.slice(0, MOST_NAMED).map(({ line, message }) => `Line ${line}: ${message}`);
  if (rest.length > MOST_NAMED) others.push(`${rest.length - MOST_NAMED} more rows are wrong.`);
  throw new Unreadable([first.message, ...others, 'Nothing is loaded.'].join(' '), first.line);
}

/** The flow with that name, which must have a family file: only those have deadlines and reports. */
export function familyFlow(flows: readonly Flow[], name: string): Flow {
  const flow = findFlow(flows, parseFlow(name));
  if (!flow.family)
    throw new Refusal('not-found', `${flow.identity.id} has no family file, and so no reporting cycle.`);
  return flow;
}
