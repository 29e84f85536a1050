/*
 * Reads the small tables that a compiler loads, such as a calendar or the list of expected series.
 * A table may need two passes. For example, 03/04/2026 could be in March or in April, and only a later row with
 * 21/04/2026 shows that the day comes first. If an earlier row was read the other way, all rows are parsed again.
 */
import { openInput } from '../../formats/input/open.js';
import { readSmallTable, type ListColumns, type NamedRow } from '../../formats/read-small-table.js';
import { Repairs, type FileNotations } from '../../formats/repairs/repairs.js';
import { GatewayError, ParseError } from '../../model/errors.js';
import { enforceSizeLimit, type Limits } from '../../model/limits.js';
import { Findings } from '../../model/transmissions/findings.js';
import type { FileSource } from './file-source.js';

/** How many bad rows an error message names after the first. */
const MAX_FURTHER_ERRORS = 10;

/**
 * Reads a table and parses each row. `parse` rejects a row by throwing a `GatewayError`. If it rejects any, this throws
 * one error that names the bad lines, so that the compiler can correct them together.
 */
export async function readList<Column extends string, Row>(
  file: FileSource,
  limits: Limits,
  columns: ListColumns<Column>,
  parse: (row: NamedRow<Column>, repairs: Repairs) => Row,
): Promise<Row[]> {
  const input = await openInput(enforceSizeLimit(file(), limits, 'structure-bytes'), limits, 'structure-bytes');
  const table = await readSmallTable(input, columns, limits);
  const parseRows = (conventions?: FileNotations): { rows: Row[]; findings: Findings } => {
    const findings = new Findings();
    const repairs = new Repairs(findings, undefined, conventions);
    const rows = table.flatMap((row) => {
      try {
        return [parse(row, repairs)];
      } catch (error) {
        if (!(error instanceof GatewayError)) throw error;
        findings.error('list', row, error.message);
        return [];
      }
    });
    const correctedConventions = repairs.finish();
    return correctedConventions && !conventions ? parseRows(correctedConventions) : { rows, findings };
  };
  const { rows, findings } = parseRows();
  const [firstError, ...furtherErrors] = findings.list().findings.filter(({ severity }) => severity === 'error');
  if (!firstError) return rows;
  const messages = furtherErrors.slice(0, MAX_FURTHER_ERRORS).map(({ line, message }) => `Line ${line}: ${message}`);
  if (furtherErrors.length > MAX_FURTHER_ERRORS) messages.push('More rows are wrong.');
  throw new ParseError([firstError.message, ...messages, 'Nothing is loaded.'].join(' '), firstError.line);
}
