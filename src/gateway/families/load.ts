import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Readable } from 'node:stream';
import { readCodes } from '../../formats/codelist-csv/reader.js';
import { decode } from '../../formats/input/decode.js';
import { itemLookup, labelOf, type Artefact, type ItemScheme } from '../../model/structures/artefact.js';
import type { Derivation } from '../../model/families/derivation.js';
import { messageOf, GatewayError, ParseError } from '../../model/errors.js';
import type { Family } from '../../model/families/family.js';
import { COMPONENT_ID, formatReference } from '../../model/structures/identity.js';
import { DEFAULT_LIMITS } from '../../model/limits.js';
import { Structure } from '../../model/structures/structure.js';
import { sortByDependency } from '../../rules/derive/order.js';
import { PACKAGE_ROOT, RELEASE } from '../files/package.js';
import { categorisationOf } from './categories.js';
import { CONCEPTS, definitionOf, shippedIdentity } from './definition.js';
import { rulesOf } from './rules.js';
import { faultIn, precompiled, type FamilySource } from './source.js';

/** What the family files and codelists define, before a compiler loads anything. */
export interface FamilyDefinitions {
  readonly artefacts: ReadonlyMap<string, Artefact>;
  /** By the label of the flow. */
  readonly families: ReadonlyMap<string, Family>;
  /** Those of all families, each after the ones that it rests on. */
  readonly derivations: readonly Derivation[];
  /** Changes whenever one of the files, or the release, does. */
  readonly fingerprint: string;
}

interface Defined {
  readonly label: string;
  readonly source: FamilySource;
  readonly structure: Structure;
}

interface TextFile {
  readonly path: string;
  readonly text: string;
}

/** Reads the package's families and codelists, and then an operator's, which add to them or take their place. */
export async function loadFamilies(operatorFolder?: string): Promise<FamilyDefinitions> {
  const own = operatorFolder === undefined ? [] : [operatorFolder];
  const ownLists = own.flatMap((folder) =>
    [folder, join(folder, 'codelists')].filter((path) => path === folder || existsSync(path)),
  );
  const familyFiles = await filesIn([join(PACKAGE_ROOT, 'families'), ...own], /\.ya?ml$/);
  const listFiles = await filesIn([join(PACKAGE_ROOT, 'codelists'), ...ownLists], /\.csv$/);
  const names = JSON.parse(readFileSync(join(PACKAGE_ROOT, 'codelists', 'names.json'), 'utf8')) as Record<
    string,
    string
  >;

  const artefacts = new Map<string, Artefact>(
    (await Promise.all(listFiles.map((file) => schemeOf(file, names)))).map((scheme) => [labelOf(scheme), scheme]),
  );
  const definitions = (await sourcesOf(familyFiles)).map((source) => ({ source, ...definitionOf(source) }));
  const byFlow = new Map(definitions.map((definition) => [formatReference(definition.dataflow), definition]));
  const items = itemLookup(artefacts);
  const defined: Defined[] = [];
  for (const [label, { source, dataflow, structure, concepts }] of byFlow) {
    if (artefacts.has(labelOf(structure))) throw source.fault(['structure', 'id'], 'another family has this DSD');
    const scheme = artefacts.get(labelOf({ ...CONCEPTS, type: 'conceptscheme' })) as ItemScheme;
    const added = concepts.filter(({ id }) => !scheme.items.some((item) => item.id === id));
    for (const artefact of [dataflow, structure, { ...scheme, items: [...scheme.items, ...added] }])
      artefacts.set(labelOf(artefact), artefact);
    defined.push({ label, source, structure: new Structure(structure, items) });
  }
  for (const artefact of categorisationOf([...byFlow.values()].map(({ source }) => source.content)))
    artefacts.set(labelOf(artefact), artefact);
  const hash = [...familyFiles, ...listFiles].reduce(
    (sum, { text }) => sum.update(text),
    createHash('sha256').update(RELEASE),
  );
  return { artefacts, ...familiesOf(defined), fingerprint: hash.digest('hex') };
}

function familiesOf(defined: readonly Defined[]): Pick<FamilyDefinitions, 'families' | 'derivations'> {
  const withId = (id: string): Defined | undefined => defined.find(({ source }) => source.content.flow.id === id);
  const families = new Map(defined.map(({ label, source, structure }) => [label, rulesOf(source, structure, withId)]));
  const places = new Map(
    defined.flatMap(({ label, source }) =>
      families.get(label)!.derivations.map((one, at) => [one, { source, at }] as const),
    ),
  );
  const derivations = sortByDependency([...places.keys()], (cycle) => {
    const steps = [...cycle, cycle[0]!].map((one) => places.get(one)!);
    const names = steps.map(({ source, at }) => `${source.content.flow.id} derivations[${at}]`);
    return steps[0]!.source.fault(
      ['derivations', steps[0]!.at],
      `these derivations are a cycle: ${names.join(' needs ')}`,
    );
  });
  return { families, derivations };
}

function sourcesOf(files: readonly TextFile[]): Promise<FamilySource[]> {
  const known = precompiled();
  return Promise.all(
    files.map(async ({ path, text }): Promise<FamilySource> => {
      const content = known.get(text);
      if (content) return { content, fault: (place, message) => faultIn(path, place, message) };
      return (await import('./parse.js')).parseFamily(path, text);
    }),
  );
}

async function filesIn(folders: readonly string[], name: RegExp): Promise<TextFile[]> {
  try {
    const paths = folders.flatMap((folder) =>
      readdirSync(folder)
        .filter((file) => name.test(file))
        .sort()
        .map((file) => join(folder, file)),
    );
    return await Promise.all(paths.map(textFileAt));
  } catch (error) {
    if (error instanceof GatewayError) throw error;
    throw new GatewayError('invalid', `The family files cannot be read: ${messageOf(error)}.`);
  }
}

async function textFileAt(path: string): Promise<TextFile> {
  let text = '';
  try {
    for await (const piece of decode(Readable.from([readFileSync(path)]))) text += piece;
  } catch (error) {
    throw error instanceof ParseError
      ? new GatewayError('invalid', `${path}:${text.split('\n').length}: ${error.message}`)
      : error;
  }
  return { path, text };
}

async function schemeOf({ path, text }: TextFile, names: Readonly<Record<string, string>>): Promise<ItemScheme> {
  const id = basename(path, '.csv');
  try {
    if (!COMPONENT_ID.test(id)) throw new ParseError('The file must be named after its codelist, such as CL_FREQ.csv.');
    const type = id === CONCEPTS.id ? 'conceptscheme' : 'codelist';
    return {
      type,
      ...shippedIdentity(id),
      name: { en: Object.hasOwn(names, id) ? names[id]! : id },
      items: await readCodes({ text: Readable.from([text]), beginning: text }, DEFAULT_LIMITS),
    };
  } catch (error) {
    throw error instanceof ParseError
      ? new GatewayError('invalid', `${path}:${error.line ?? 1}: ${error.message}`)
      : error;
  }
}
