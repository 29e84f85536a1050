import { Refusal } from '../model/errors.js';
import type { StructureMessage } from '../model/message.js';
import type { StructureQuery } from '../model/query.js';
import { quote } from '../model/text.js';
import { selectStructures } from '../rules/structure-selection.js';
import type { Gateway } from './gateway.js';

export interface StructureAnswer {
  /** The same query gets the same content for as long as this stays the same. */
  readonly version: string;
  readonly message: StructureMessage;
}

/** Structures are open to everyone. Throws if none match. */
export async function queryStructures(gateway: Gateway, query: StructureQuery): Promise<StructureAnswer> {
  const { catalogue } = await gateway.snapshot();
  const excerpts = selectStructures(catalogue.artefacts, query);
  if (excerpts.length > 0) return { version: catalogue.fingerprint, message: { prepared: gateway.clock(), excerpts } };
  const { types, agencies, ids, versions, items } = query;
  const asked = Object.entries({
    agency: agencies,
    id: ids,
    version: versions === 'latest' ? undefined : versions,
    item: items,
  }).flatMap(([name, wanted]) => (wanted ? `the ${name} ${quote(wanted.join('+'))}` : []));
  throw new Refusal(
    'not-found',
    `There is no ${types?.join(' or ') ?? 'structure'}${asked.length > 0 ? ` with ${asked.join(' and ')}` : ''}.`,
  );
}
