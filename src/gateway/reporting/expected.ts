import { actorOf } from '../../model/access/audit.js';
import { GatewayError } from '../../model/errors.js';
import { textOf } from '../../model/transmissions/findings.js';
import type { Flow } from '../../model/families/flow.js';
import { Key } from '../../model/data/key.js';
import { requireCompiler, type Caller } from '../../model/access/caller.js';
import { quote } from '../../model/text.js';
import { dimensionFault } from '../../rules/validation/components.js';
import { isCompilerOnly } from '../../rules/validation/scope.js';
import type { FileSource } from '../files/file-source.js';
import type { Gateway } from '../gateway.js';
import { familyFlow } from '../../rules/validation/find-flow.js';
import { readList } from '../files/read-list.js';

/** Loads the series that reporters owe. The file replaces the list of each flow and area that it names. */
export async function loadExpected(
  gateway: Gateway,
  caller: Caller,
  file: FileSource,
): Promise<{ series: number; lists: number }> {
  requireCompiler(caller, 'load the expected series');
  const { flows } = (await gateway.snapshot()).catalogue;
  const lists = new Map<string, { flow: string; area: string; keys: Set<string> }>();
  await readList(file, gateway.limits, [['flow', 'key'], []], ({ cells }) => {
    const flow = familyFlow(flows, cells.flow);
    const key = seriesKey(flow, cells.key);
    const area = flow.structure.areaOf(key) ?? '';
    const name = `${flow.identity.id} ${area}`;
    if (!lists.has(name)) lists.set(name, { flow: flow.label, area, keys: new Set() });
    lists.get(name)!.keys.add(key.text);
  });
  const series = [...lists.values()].reduce((sum, { keys }) => sum + keys.size, 0);
  await gateway.store.write(async ({ reporting, audit }) => {
    for (const { flow, area, keys } of lists.values()) await reporting.saveExpected(flow, area, [...keys]);
    await audit.add({
      at: gateway.clock(),
      actor: actorOf(caller),
      action: 'expected-loaded',
      subject: [...lists.keys()].join(', '),
      detail: `${series} series`,
    });
  });
  return { series, lists: lists.size };
}

function seriesKey(flow: Flow, text: string): Key {
  const [{ dimensions }, { identity }] = [flow.structure, flow];
  const codes = text.split('.');
  // The ECB writes the flow in front of a key.
  const key = new Key(codes.length > dimensions.length && codes[0] === identity.id ? codes.slice(1) : codes);
  if (key.isPartial || key.codes.length !== dimensions.length) {
    throw new GatewayError(
      'invalid',
      `The key ${quote(text)} must have a code for each of ${dimensions.map(({ id }) => id).join('.')}.`,
    );
  }
  const [fault] = key.codes.flatMap((code, at) => dimensionFault(dimensions[at]!, code) ?? []);
  if (fault) throw new GatewayError('invalid', textOf(fault.message));
  if (isCompilerOnly(flow, key))
    throw new GatewayError('invalid', `No reporter may send ${key.text}: the compiler derives it.`);
  return key;
}
