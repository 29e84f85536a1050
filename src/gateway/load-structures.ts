import { readStructures, type StructureFile } from '../formats/sdmx-ml-structure/reader.js';
import { labelOf, linksOf, type Artefact, type Loaded } from '../model/artefact.js';
import { COMMAND_LINE } from '../model/audit.js';
import { Refusal } from '../model/errors.js';
import type { Flow } from '../model/flow.js';
import { Key } from '../model/key.js';
import type { Limits } from '../model/limits.js';
import { familyFault, meaningLost, narrows, reshaping, ruleBroken } from '../rules/structure-changes.js';
import { loadOver } from '../rules/structure-merge.js';
import { batches } from '../store/batches.js';
import type { Blocks } from '../store/blocks.js';
import { Catalogue } from './catalogue.js';
import { limited, type FileSource } from './files.js';
import type { Gateway } from './gateway.js';

const KEYS_PER_BATCH = 200;

export interface LoadReport {
  readonly artefacts: readonly { readonly label: string; readonly outcome: 'added' | 'updated' | 'unchanged' }[];
  /** What the file held and the gateway does not keep. */
  readonly notices: readonly string[];
  readonly warnings: readonly string[];
}

export function structuresIn(file: FileSource, limits: Limits): Promise<StructureFile> {
  return readStructures(limited(file(), limits, 'structure-bytes'), limits);
}

/** Loads a structure message, whole or not at all. Item schemes are merged, unless `replace` is set. */
export async function loadStructures(gateway: Gateway, file: FileSource, replace: boolean): Promise<LoadReport> {
  const { limits, shipped } = gateway;
  const { artefacts, notices } = await structuresIn(file, limits);
  if (artefacts.length === 0)
    throw new Refusal('invalid', ['The file holds no artefact that can be loaded.', ...notices.slice(0, 3)].join(' '));
  return gateway.store.write(async (tables) => {
    const stored = await tables.structures.all();
    const loaded = new Map(stored.map((one): [string, Loaded] => [labelOf(one.artefact), one]));
    for (const artefact of artefacts)
      loaded.set(labelOf(artefact), loadOver(loaded.get(labelOf(artefact)), artefact, replace));
    const [before, after] = [new Catalogue(shipped, stored), new Catalogue(shipped, [...loaded.values()])];
    for (const flow of before.flows)
      await checkFlow(
        tables.blocks,
        flow,
        after.flows.find(({ label }) => label === flow.label),
      );
    const labels = [...new Set(artefacts.map(labelOf))];
    await tables.structures.save(labels.map((label) => loaded.get(label)!));
    const detail = replace ? 'replacing' : 'merging';
    await tables.audit.add({
      at: gateway.clock(),
      actor: COMMAND_LINE,
      action: 'structures-loaded',
      subject: labels.join(', '),
      detail,
    });
    return {
      artefacts: labels.map((label) => ({
        label,
        outcome: outcomeOf(before.artefacts.get(label), after.artefacts.get(label)!),
      })),
      notices,
      warnings: warningsOf(artefacts, after),
    };
  });
}

/** Refuses a change that a flow's family or its stored data cannot bear. */
async function checkFlow(blocks: Blocks, before: Flow, after: Flow | undefined): Promise<void> {
  if (after && !narrows(before.structure, after.structure)) return;
  const lost = 'Its flow would have a DSD that is not loaded.';
  for (const keys of batches(await blocks.keys(before.label), KEYS_PER_BATCH)) {
    const [logOf, stateOf] = [await blocks.logs(before.label, keys), await blocks.statesAt(before.label, keys)];
    for (const key of keys) {
      const fault = after
        ? (logOf(key)
            .map(({ change }) => meaningLost(before.structure, after.structure, change))
            .find(Boolean) ?? ruleBroken(after.structure, Key.parse(key), stateOf(key)))
        : lost;
      if (fault)
        throw new Refusal(
          'conflict',
          `Nothing is loaded, as it would orphan the stored ${before.identity.id} ${key}. ${fault}`,
        );
    }
  }
  const fault = before.family && (after ? (reshaping(before.structure, after.structure) ?? familyFault(after)) : lost);
  if (fault)
    throw new Refusal(
      'conflict',
      `Nothing is loaded, as it would not fit the family file of ${before.identity.id}. ${fault}`,
    );
}

function outcomeOf(before: Artefact | undefined, after: Artefact): 'added' | 'updated' | 'unchanged' {
  return !before ? 'added' : JSON.stringify(before) === JSON.stringify(after) ? 'unchanged' : 'updated';
}

function warningsOf(artefacts: readonly Artefact[], { artefacts: known }: Catalogue): string[] {
  const consequences = {
    codelist: 'Its codes go unchecked until it is.',
    datastructure: 'The flow takes no data until it is.',
  };
  const warnings = artefacts.flatMap((artefact) => [
    ...linksOf(artefact)
      .filter((link) => !known.has(labelOf(link)))
      .map((link) =>
        `${labelOf(artefact)} refers to ${labelOf(link)}, which is not loaded. ${consequences[link.type as 'codelist'] ?? ''}`.trim(),
      ),
    ...(artefact.type === 'datastructure' && !artefact.time
      ? [`${labelOf(artefact)} has no time dimension, and the gateway keeps only time series.`]
      : []),
  ]);
  return [...new Set(warnings)];
}
