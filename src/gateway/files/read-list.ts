import { readSmallTable, type ListColumns, type NamedRow } from '../../formats/csv/small-table.js';
import { openInput } from '../../formats/input/open.js';
import { Repairs, type Conventions } from '../../formats/repairs/repairs.js';
import { GatewayError, ParseError } from '../../model/errors.js';
import { Findings } from '../../model/transmissions/findings.js';
import { limited, type Limits } from '../../model/limits.js';
import type { FileSource } from './file-source.js';

const MAX_NAMED = 10;

/** Reads a compiler's list. `parse` refuses a row by throwing, and then nothing is returned: the error names the bad lines. */
export async function readList<Column extends string, Row>(
  file: FileSource,
  limits: Limits,
  columns: ListColumns<Column>,
  parse: (row: NamedRow<Column>, repairs: Repairs) => Row,
): Promise<Row[]> {
  const named = await readSmallTable(
    await openInput(limited(file(), limits, 'structure-bytes'), limits, 'structure-bytes'),
    columns,
    limits,
  );
  const attempt = (found?: Conventions): { rows: Row[]; findings: Findings } => {
    const findings = new Findings();
    const repairs = new Repairs(findings, undefined, found);
    const rows = named.flatMap((row) => {
      try {
        return [parse(row, repairs)];
      } catch (error) {
        if (!(error instanceof GatewayError)) throw error;
        findings.error('list', row, error.message);
        return [];
      }
    });
    const learned = repairs.finish();
    return learned && !found ? attempt(learned) : { rows, findings };
  };
  const { rows, findings } = attempt();
  const faults = findings.list().findings.filter(({ severity }) => severity === 'error');
  const [first, ...rest] = faults;
  if (!first) return rows;
  const others = rest.slice(0, MAX_NAMED).map(({ line, message }) => `Line ${line}: ${message}`);
  if (rest.length > MAX_NAMED) others.push('More rows are wrong.');
  throw new ParseError([first.message, ...others, 'Nothing is loaded.'].join(' '), first.line);
}
