import { readStructures, type StructureFile } from '../../formats/sdmx-ml-structure/reader.js';
import {
  isItemScheme,
  labelOf,
  linksOf,
  type Artefact,
  type ArtefactLink,
  type ArtefactType,
  type StoredArtefact,
} from '../../model/structures/artefact.js';
import { actorOf } from '../../model/access/audit.js';
import { GatewayError } from '../../model/errors.js';
import { providerOf } from '../../model/families/flow.js';
import { formatReference, refersTo, type Identity } from '../../model/structures/identity.js';
import { limited, type Limits } from '../../model/limits.js';
import { requireCompiler, type Caller } from '../../model/access/caller.js';
import { TIME_PERIOD } from '../../model/structures/structure.js';
import { printable } from '../../model/text.js';
import { mergeWithStored } from '../../rules/structures/merge.js';
import { Catalogue } from '../catalogue.js';
import type { FileSource } from '../files/file-source.js';
import type { Gateway } from '../gateway.js';
import { checkNoOrphans } from './orphans.js';

export interface LoadOptions {
  /** Whether an item scheme takes the place of the earlier one. If not, the two are merged. */
  readonly replace?: boolean | 'unless-partial';
  /** What the file must hold: artefacts of one type, or just one. A codelist that is named in full may come as CSV. */
  readonly expected?: Partial<Identity> & { readonly type: ArtefactType };
  /** Whether only what is there already may be loaded. */
  readonly mustExist?: boolean;
}

export interface LoadReport {
  readonly artefacts: readonly {
    readonly link: ArtefactLink;
    readonly outcome: 'added' | 'updated' | 'unchanged';
    readonly warnings: readonly string[];
  }[];
  /** What the file held and the gateway does not keep. */
  readonly notices: readonly string[];
}

export function structuresIn(
  file: FileSource,
  limits: Limits,
  expected?: LoadOptions['expected'],
): Promise<StructureFile> {
  const { type, agency, id, version } = expected ?? {};
  const codelist = type === 'codelist' && agency && id && version ? { agency, id, version } : undefined;
  return readStructures(limited(file(), limits, 'structure-bytes'), limits, codelist);
}

/** Loads a structure message, whole or not at all. */
export async function loadStructures(
  gateway: Gateway,
  caller: Caller,
  file: FileSource,
  options: LoadOptions,
): Promise<LoadReport> {
  requireCompiler(caller, 'change structures');
  const { limits, definitions } = gateway;
  const { artefacts, notices } = await structuresIn(file, limits, options.expected);
  if (artefacts.length === 0)
    throw new GatewayError(
      'invalid',
      ['The file holds no artefact that can be loaded.', ...notices.slice(0, 3)].join(' '),
    );
  if (options.expected) checkExpected(artefacts, options.expected);
  return gateway.store.write(async (tables) => {
    const stored = await tables.structures.all();
    const before = new Catalogue(definitions, stored);
    const loaded = new Map(stored.map((one): [string, StoredArtefact] => [labelOf(one.artefact), one]));
    for (const artefact of artefacts) {
      const [label, earlier] = [labelOf(artefact), before.artefacts.get(labelOf(artefact))];
      if (options.mustExist && !earlier)
        throw new GatewayError('not-found', `There is no ${label} to replace. Add it with POST.`);
      // CSV does not name its list.
      const name = Object.keys(artefact.name).length > 0 ? artefact.name : (earlier?.name ?? { en: artefact.id });
      const replaces =
        options.replace === 'unless-partial' ? !(isItemScheme(artefact) && artefact.partial) : options.replace === true;
      loaded.set(label, mergeWithStored(loaded.get(label), { ...artefact, name }, replaces));
    }
    const after = new Catalogue(definitions, [...loaded.values()]);
    await checkNoOrphans(tables.blocks, before, after);
    const labels = [...new Set(artefacts.map(labelOf))];
    await tables.structures.save(labels.map((label) => loaded.get(label)!));
    const detail = options.replace ? 'replacing' : 'merging';
    await tables.audit.add({
      at: gateway.clock(),
      actor: actorOf(caller),
      action: 'structures-loaded',
      subject: labels.join(', '),
      detail,
    });
    const reportOf = (label: string): LoadReport['artefacts'][number] => {
      const [old, now] = [before.artefacts.get(label), after.artefacts.get(label)!];
      const { type, agency, id, version } = now;
      const outcome = !old ? 'added' : JSON.stringify(old) === JSON.stringify(now) ? 'unchanged' : 'updated';
      return { link: { type, agency, id, version }, outcome, warnings: warningsOf(now, after) };
    };
    return { artefacts: labels.map(reportOf), notices };
  });
}

function checkExpected(artefacts: readonly Artefact[], expected: NonNullable<LoadOptions['expected']>): void {
  const { type, id } = expected;
  const odd = artefacts.find((one) => one.type !== type || (id !== undefined && !refersTo({ ...expected, id }, one)));
  if (!odd) return;
  const wanted =
    id === undefined ? `artefacts of the type ${type}` : `${type} ${printable(formatReference({ ...expected, id }))}`;
  throw new GatewayError('unprocessable', `The file holds ${labelOf(odd)}, where only ${wanted} should be.`);
}

function warningsOf(artefact: Artefact, { artefacts, flows }: Catalogue): string[] {
  const consequences: Partial<Record<ArtefactType, string>> = {
    codelist: ' Its codes go unchecked until it is.',
    datastructure: artefact.type === 'dataflow' ? ' The flow takes no data until it is.' : '',
  };
  const isDerived = (link: ArtefactLink): boolean =>
    link.type === 'dataproviderscheme' ||
    (link.type === 'provisionagreement' && flows.some((flow) => providerOf(flow, link) !== undefined));
  const warnings = linksOf(artefact)
    .filter((link) => !artefacts.has(labelOf(link)) && !isDerived(link))
    .map(
      (link) => `${labelOf(artefact)} refers to ${labelOf(link)}, which is not loaded.${consequences[link.type] ?? ''}`,
    );
  if (artefact.type === 'datastructure' && !artefact.time)
    warnings.push(`${labelOf(artefact)} has no time dimension, and the gateway keeps only time series.`);
  for (const { structure, label, restrictions } of flows) {
    if (artefact.type !== 'contentconstraint' || !restrictions.some(({ constraint }) => constraint === artefact))
      continue;
    const ids = [
      ...artefact.regions.flatMap(({ members }) => members.map(({ id }) => id)),
      ...artefact.keySets.flatMap(({ keys }) => keys.flatMap(Object.keys)),
    ];
    for (const id of ids.filter((one) => one !== TIME_PERIOD && structure.positionOf(one) === undefined))
      warnings.push(
        `${labelOf(artefact)} names ${id}, which is no dimension of ${label}, so that part is not enforced.`,
      );
  }
  return [...new Set(warnings)];
}
