import { actorOf } from '../../model/access/audit.js';
import { requireCompiler, type Caller } from '../../model/access/caller.js';
import { Key } from '../../model/data/key.js';
import { GatewayError } from '../../model/errors.js';
import type { Flow } from '../../model/families/flow.js';
import { quote } from '../../model/text.js';
import { resolveMessage } from '../../model/transmissions/findings.js';
import { checkDimensionCode } from '../../rules/validation/components.js';
import { findFamilyFlow } from '../../rules/validation/find-flow.js';
import { isCompilerOnly } from '../../rules/validation/scope.js';
import type { FileSource } from '../files/file-source.js';
import { readList } from '../files/read-list.js';
import type { Gateway } from '../gateway.js';

/**
 * Loads the series that reporters are expected to send, from a file with the columns `flow` and `key`. The store has
 * one list for each flow and reference area. The file replaces each list that it has a key for, and leaves the others.
 */
export async function loadExpected(
  gateway: Gateway,
  caller: Caller,
  file: FileSource,
): Promise<{ series: number; lists: number }> {
  requireCompiler(caller, 'load the expected series');
  const { flows } = (await gateway.snapshot()).catalogue;
  const lists = new Map<string, { flow: string; area: string; keys: Set<string> }>();
  await readList(file, gateway.limits, [['flow', 'key'], []], ({ cells }) => {
    const flow = findFamilyFlow(flows, cells.flow);
    const key = parseExpectedKey(flow, cells.key);
    const area = flow.structure.areaOf(key) ?? '';
    const listName = `${flow.identity.id} ${area}`;
    if (!lists.has(listName)) lists.set(listName, { flow: flow.label, area, keys: new Set() });
    lists.get(listName)!.keys.add(key.text);
  });
  const seriesCount = [...lists.values()].reduce((sum, { keys }) => sum + keys.size, 0);
  await gateway.store.write(async ({ reporting, audit }) => {
    for (const { flow, area, keys } of lists.values()) await reporting.saveExpected(flow, area, [...keys]);
    await audit.add({
      at: gateway.clock(),
      actor: actorOf(caller),
      action: 'expected-loaded',
      subject: [...lists.keys()].join(', '),
      detail: `${seriesCount} series`,
    });
  });
  return { series: seriesCount, lists: lists.size };
}

/** Parses a series key. Throws unless it is complete, its codes are valid, and a reporter may send the series. */
function parseExpectedKey(flow: Flow, text: string): Key {
  const { dimensions } = flow.structure;
  const parts = text.split('.');
  // The ECB writes the flow's id in front of a key, as in BSI.M.DE.N, so that form is accepted too.
  const startsWithFlow = parts.length > dimensions.length && parts[0] === flow.identity.id;
  const key = new Key(startsWithFlow ? parts.slice(1) : parts);
  if (key.isPartial || key.codes.length !== dimensions.length) {
    throw new GatewayError(
      'invalid',
      `The key ${quote(text)} must have a code for each of ${dimensions.map(({ id }) => id).join('.')}.`,
    );
  }
  const [violation] = key.codes.flatMap((code, position) => checkDimensionCode(dimensions[position]!, code) ?? []);
  if (violation) throw new GatewayError('invalid', resolveMessage(violation.message));
  if (isCompilerOnly(flow, key))
    throw new GatewayError('invalid', `No reporter may send ${key.text}: the compiler derives it.`);
  return key;
}
