/*
 * A codelist as a table, with a row for each code. The column `parent` is optional.
 *
 *   code,name,parent
 *   A20,Loans,
 *   A22,Lending for house purchase,A20
 */

import { GatewayError, ParseError } from '../../model/errors.js';
import { groupBy } from '../../model/group-by.js';
import type { Limits } from '../../model/limits.js';
import type { Item, ItemScheme } from '../../model/structures/artefact.js';
import {
  AGENCY_ID_PATTERN,
  COMPONENT_ID_PATTERN,
  formatReference,
  ID_PATTERN,
  VERSION_PATTERN,
  type Identity,
} from '../../model/structures/identity.js';
import { isWritable, quote } from '../../model/text.js';
import type { OpenedInput } from '../input/open.js';
import { readSmallTable } from '../read-small-table.js';
import { unescapeFormula } from '../tables/cell.js';

/** Reads the codes of a codelist from CSV or a workbook. Throws a `ParseError` with the line of the first problem. */
export async function readCodes(input: OpenedInput, limits: Limits): Promise<Item[]> {
  const records = await readSmallTable(input, [['code', 'name'], ['parent']], limits);
  const ids = new Set<string>();
  const items = records.map(({ cells: { code: id, name, parent }, line }): Item => {
    if (!ID_PATTERN.test(id))
      throw new ParseError(`${quote(id)} is not a code: use letters, digits, _, @, $ and -.`, line);
    if (name === '' || !isWritable(name)) throw new ParseError(`${id} needs a name, without control characters.`, line);
    if (ids.has(id)) throw new ParseError(`${id} is listed twice.`, line);
    ids.add(id);
    return { id, name: { en: unescapeFormula(name) }, parent: parent || undefined };
  });
  const orphan = items.findIndex(({ parent }) => parent !== undefined && !ids.has(parent));
  if (orphan >= 0)
    throw new ParseError(`The parent ${quote(items[orphan]!.parent!)} is not in the list.`, records[orphan]!.line);
  // Walk down from the codes without a parent. A code that is never reached has a cycle among its ancestors.
  const children = groupBy(items, ({ parent }) => parent);
  const reachable = new Set(children.get(undefined));
  for (const { id } of reachable) for (const child of children.get(id) ?? []) reachable.add(child);
  const inCycle = items.findIndex((item) => !reachable.has(item));
  if (inCycle >= 0)
    throw new ParseError(`The parents of ${items[inCycle]!.id} lead round in a circle.`, records[inCycle]!.line);
  return items;
}

/** Reads a table of codes as the codelist with the given identity. A table has no name, so the name is empty. */
export async function readCodelist(input: OpenedInput, identity: Identity, limits: Limits): Promise<ItemScheme> {
  if (
    !AGENCY_ID_PATTERN.test(identity.agency) ||
    !COMPONENT_ID_PATTERN.test(identity.id) ||
    !VERSION_PATTERN.test(identity.version)
  )
    throw new GatewayError(
      'invalid',
      `${quote(formatReference(identity))} cannot name a codelist. Write it like ECB:CL_FREQ(1.0).`,
    );
  return { type: 'codelist', ...identity, name: {}, items: await readCodes(input, limits) };
}
