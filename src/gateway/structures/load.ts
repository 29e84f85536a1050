import { readStructures, type StructureFile } from '../../formats/sdmx-ml-structure/reader.js';
import { actorOf } from '../../model/access/audit.js';
import { requireCompiler, type Caller } from '../../model/access/caller.js';
import { GatewayError } from '../../model/errors.js';
import { providerOf } from '../../model/families/flow.js';
import { enforceSizeLimit, type Limits } from '../../model/limits.js';
import {
  isItemScheme,
  labelOf,
  linksOf,
  type Artefact,
  type ArtefactLink,
  type ArtefactType,
  type Constraint,
  type StoredArtefact,
} from '../../model/structures/artefact.js';
import { formatReference, refersTo, type Identity } from '../../model/structures/identity.js';
import { TIME_PERIOD } from '../../model/structures/structure.js';
import { toPrintable } from '../../model/text.js';
import { mergeWithStored } from '../../rules/structures/merge.js';
import { Catalogue } from '../catalogue.js';
import type { FileSource } from '../files/file-source.js';
import type { Gateway } from '../gateway.js';
import { checkNoOrphans } from './orphans.js';

/** How a structure file is loaded. */
export interface LoadOptions {
  /**
   * Whether an item scheme in the file replaces the existing one of the same identity. By default the two are merged.
   * With `unless-partial`, a scheme that is marked as partial is merged, and any other replaces the existing one.
   */
  readonly replace?: boolean | 'unless-partial';
  /**
   * What the file must hold: only artefacts of this type, and with an id only that artefact. If it names a codelist
   * with its agency, id and version, the file may also be CSV.
   */
  readonly expected?: Partial<Identity> & { readonly type: ArtefactType };
  /** Whether it is an error if the file has an artefact that the gateway does not have yet. */
  readonly mustExist?: boolean;
}

/** What loading a structure file did to each of its artefacts. */
export interface LoadReport {
  readonly artefacts: readonly {
    readonly link: ArtefactLink;
    readonly outcome: LoadOutcome;
    readonly warnings: readonly string[];
  }[];
  /** Messages about the parts of the file that the gateway does not keep. */
  readonly notices: readonly string[];
}

type LoadOutcome = 'added' | 'updated' | 'unchanged';

/** Reads the artefacts of a structure file, within the size limit for structures. It stores nothing. */
export function readStructureFile(
  file: FileSource,
  limits: Limits,
  expected?: LoadOptions['expected'],
): Promise<StructureFile> {
  const { type, agency, id, version } = expected ?? {};
  const codelist = type === 'codelist' && agency && id && version ? { agency, id, version } : undefined;
  return readStructures(enforceSizeLimit(file(), limits, 'structure-bytes'), limits, codelist);
}

/** Loads a structure file, whole or not at all. Throws if the new structures would orphan stored data. */
export async function loadStructures(
  gateway: Gateway,
  caller: Caller,
  file: FileSource,
  options: LoadOptions,
): Promise<LoadReport> {
  requireCompiler(caller, 'change structures');
  const { limits } = gateway;
  const { artefacts, notices } = await readStructureFile(file, limits, options.expected);
  if (artefacts.length === 0)
    throw new GatewayError(
      'invalid',
      ['The file holds no artefact that can be loaded.', ...notices.slice(0, 3)].join(' '),
    );
  if (options.expected) checkExpected(artefacts, options.expected);
  return gateway.store.write(async (tables) => {
    const { definitions } = (await gateway.snapshot(tables)).catalogue;
    const stored = await tables.structures.all();
    const before = new Catalogue(definitions, stored);
    const byLabel = new Map(stored.map((entry): [string, StoredArtefact] => [labelOf(entry.artefact), entry]));
    for (const artefact of artefacts) {
      const label = labelOf(artefact);
      const existing = before.artefacts.get(label);
      if (options.mustExist && !existing)
        throw new GatewayError('not-found', `There is no ${label} to replace. Add it with POST.`);
      // A codelist from CSV has no name, so it keeps the name that it had, or else is named after its id.
      const name = Object.keys(artefact.name).length > 0 ? artefact.name : (existing?.name ?? { en: artefact.id });
      const replaces =
        options.replace === 'unless-partial' ? !(isItemScheme(artefact) && artefact.partial) : options.replace === true;
      byLabel.set(label, mergeWithStored(byLabel.get(label), { ...artefact, name }, replaces));
    }
    const after = new Catalogue(definitions, [...byLabel.values()]);
    await checkNoOrphans(tables.blocks, before, after);
    const labels = [...new Set(artefacts.map(labelOf))];
    await tables.structures.save(labels.map((label) => byLabel.get(label)!));
    await tables.audit.add({
      at: gateway.clock(),
      actor: actorOf(caller),
      action: 'structures-loaded',
      subject: labels.join(', '),
      detail: options.replace ? 'replacing' : 'merging',
    });
    const reportArtefact = (label: string): LoadReport['artefacts'][number] => {
      const artefact = after.artefacts.get(label)!;
      const { type, agency, id, version } = artefact;
      return {
        link: { type, agency, id, version },
        outcome: outcomeOf(before.artefacts.get(label), artefact),
        warnings: collectWarnings(artefact, after),
      };
    };
    return { artefacts: labels.map(reportArtefact), notices };
  });
}

/** Throws if the file holds an artefact of another type or identity than the request names. */
function checkExpected(artefacts: readonly Artefact[], expected: NonNullable<LoadOptions['expected']>): void {
  const { type, id } = expected;
  const unexpected = artefacts.find(
    (artefact) => artefact.type !== type || (id !== undefined && !refersTo({ ...expected, id }, artefact)),
  );
  if (!unexpected) return;
  const wanted =
    id === undefined ? `artefacts of the type ${type}` : `${type} ${toPrintable(formatReference({ ...expected, id }))}`;
  throw new GatewayError('unprocessable', `The file holds ${labelOf(unexpected)}, where only ${wanted} should be.`);
}

function outcomeOf(before: Artefact | undefined, after: Artefact): LoadOutcome {
  if (!before) return 'added';
  return JSON.stringify(before) === JSON.stringify(after) ? 'unchanged' : 'updated';
}

/** Returns a warning for each part of a loaded artefact that the gateway cannot use or enforce. */
function collectWarnings(artefact: Artefact, catalogue: Catalogue): string[] {
  const warnings = warnOfMissingReferences(artefact, catalogue);
  if (artefact.type === 'datastructure' && !artefact.time)
    warnings.push(`${labelOf(artefact)} has no time dimension, and the gateway keeps only time series.`);
  if (artefact.type === 'contentconstraint') warnings.push(...warnOfUnknownDimensions(artefact, catalogue));
  return [...new Set(warnings)];
}

/** Real structure files often lack an artefact that they refer to, so that is a warning and not an error. */
function warnOfMissingReferences(artefact: Artefact, { artefacts, flows }: Catalogue): string[] {
  const consequences: Partial<Record<ArtefactType, string>> = {
    codelist: ' Its codes go unchecked until it is.',
    datastructure: artefact.type === 'dataflow' ? ' The flow takes no data until it is.' : '',
  };
  // The gateway makes provider schemes and agreements from the reporters' accounts, so those need not be loaded.
  const comesFromAccounts = (link: ArtefactLink): boolean =>
    link.type === 'dataproviderscheme' ||
    (link.type === 'provisionagreement' && flows.some((flow) => providerOf(flow, link) !== undefined));
  return linksOf(artefact)
    .filter((link) => !artefacts.has(labelOf(link)) && !comesFromAccounts(link))
    .map(
      (link) => `${labelOf(artefact)} refers to ${labelOf(link)}, which is not loaded.${consequences[link.type] ?? ''}`,
    );
}

/** Warns of each component in a constraint that is not a dimension of a flow that the constraint applies to. */
function warnOfUnknownDimensions(constraint: Constraint, { flows }: Catalogue): string[] {
  const ids = [
    ...constraint.regions.flatMap(({ members }) => members.map(({ id }) => id)),
    ...constraint.keySets.flatMap(({ keys }) => keys.flatMap(Object.keys)),
  ];
  return flows
    .filter(({ appliedConstraints }) => appliedConstraints.some((applied) => applied.constraint === constraint))
    .flatMap(({ structure, label }) =>
      ids
        .filter((id) => id !== TIME_PERIOD && structure.positionOf(id) === undefined)
        .map(
          (id) =>
            `${labelOf(constraint)} names ${id}, which is no dimension of ${label}, so that part is not enforced.`,
        ),
    );
}
