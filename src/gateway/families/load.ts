/*
 * Loads the family files and codelists when a gateway starts: first the package's own, and then the operator's.
 * A later file takes the place of an earlier one that defines the same flow or codelist. For example, an operator's
 * CL_UNIT.csv replaces the shipped CL_UNIT, and a prices.yaml with a new flow adds a family.
 * All DSDs are built before any rules are read, because a derivation may read a series of another family.
 */
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Readable } from 'node:stream';
import { readCodes } from '../../formats/codelist-csv/reader.js';
import { decode } from '../../formats/input/decode.js';
import { GatewayError, messageOf, ParseError } from '../../model/errors.js';
import type { Derivation } from '../../model/families/derivation.js';
import type { Family } from '../../model/families/family.js';
import type { OperatorFile } from '../../model/families/operator-file.js';
import { DEFAULT_LIMITS } from '../../model/limits.js';
import { buildItemLookup, labelOf, type Artefact, type ItemScheme } from '../../model/structures/artefact.js';
import { COMPONENT_ID_PATTERN, formatReference } from '../../model/structures/identity.js';
import { Structure } from '../../model/structures/structure.js';
import { sortByDependency } from '../../rules/derive/order.js';
import { PACKAGE_ROOT, RELEASE } from '../files/package.js';
import { buildCategoryArtefacts } from './categories.js';
import { buildArtefacts, CONCEPTS, shippedIdentity } from './definition.js';
import { readRules } from './rules.js';
import { familyFileError, readPrecompiled, type FamilySource } from './source.js';

/** What the family files and codelists define, before a compiler loads any structures on top. */
export interface FamilyDefinitions {
  /** The codelists, schemes, DSDs, dataflows and categorisations, by label. */
  readonly artefacts: ReadonlyMap<string, Artefact>;
  /** The reporting rules of each family, by the label of its flow. */
  readonly families: ReadonlyMap<string, Family>;
  /** The derivations of all families, sorted so that each comes after those whose results it reads. */
  readonly derivations: readonly Derivation[];
  /** A hash that changes whenever one of the files, or the gateway's release, changes. */
  readonly fingerprint: string;
}

/** A family file whose DSD has been built, and whose rules have not been read yet. */
interface FamilyWithStructure {
  /** The label of the family's flow. */
  readonly label: string;
  readonly source: FamilySource;
  readonly structure: Structure;
}

interface TextFile {
  readonly path: string;
  readonly text: string;
}

/** The family files and codelists that come with the package. */
interface ShippedFiles {
  readonly familyFiles: readonly TextFile[];
  readonly codelistFiles: readonly TextFile[];
  /** The name of each codelist by its id. */
  readonly codelistNames: Readonly<Record<string, string>>;
  /** What the codelist files define, in the same order. */
  readonly schemes: readonly ItemScheme[];
}

const FAMILY_NAME = /\.ya?ml$/;
const CODELIST_NAME = /\.csv$/;

/** The package's files do not change while a process runs, so they are read, and their codelists parsed, only once. */
const readShippedOnce = shareResult(readShippedFiles);

/**
 * All gateways of a process that have no operator's files share these definitions. So nothing may change them, and
 * nothing that depends on a store may be cached by one of their objects. Each catalogue has its own flows for that.
 */
const buildShippedOnce = shareResult(() => buildDefinitions([]));

/** Reads the shipped families and codelists, and those in the operator's folder. Throws at the first faulty file. */
export async function loadFamilies(operatorFolder?: string): Promise<FamilyDefinitions> {
  return buildFamilies(operatorFolder === undefined ? [] : await readOperatorFiles(operatorFolder), operatorFolder);
}

/** Reads the family files and codelists of the operator's folder, and then the codelists of its subfolder. */
export async function readOperatorFiles(folder: string): Promise<OperatorFile[]> {
  const subfolder = join(folder, 'codelists');
  const files = [...(await readTextFiles(folder, FAMILY_NAME)), ...(await readTextFiles(folder, CODELIST_NAME))];
  const filesOfSubfolder = existsSync(subfolder) ? await readTextFiles(subfolder, CODELIST_NAME) : [];
  return [
    ...files.map(({ path, text }) => ({ name: basename(path), text })),
    ...filesOfSubfolder.map(({ path, text }) => ({ name: `codelists/${basename(path)}`, text })),
  ];
}

/**
 * Builds the definitions from the shipped files and the operator's. Throws at the first faulty file. `folder` only
 * serves to name that file.
 */
export function buildFamilies(operatorFiles: readonly OperatorFile[], folder = ''): Promise<FamilyDefinitions> {
  if (operatorFiles.length === 0) return buildShippedOnce();
  return buildDefinitions(operatorFiles.map(({ name, text }) => ({ path: join(folder, name), text })));
}

/** Returns a function that does `work` at its first call, and gives every call that result. A failure is not kept. */
function shareResult<T>(work: () => Promise<T>): () => Promise<T> {
  let result: Promise<T> | undefined;
  return () => {
    result ??= work().catch((error: unknown) => {
      result = undefined;
      throw error;
    });
    return result;
  };
}

async function readShippedFiles(): Promise<ShippedFiles> {
  const familyFiles = await readTextFiles(join(PACKAGE_ROOT, 'families'), FAMILY_NAME);
  const codelistFiles = await readTextFiles(join(PACKAGE_ROOT, 'codelists'), CODELIST_NAME);
  const namesJson = readFileSync(join(PACKAGE_ROOT, 'codelists', 'names.json'), 'utf8');
  const codelistNames = JSON.parse(namesJson) as Record<string, string>;
  const schemes = await Promise.all(codelistFiles.map((file) => parseItemScheme(file, codelistNames)));
  return { familyFiles, codelistFiles, codelistNames, schemes };
}

async function buildDefinitions(operatorFiles: readonly TextFile[]): Promise<FamilyDefinitions> {
  const shipped = await readShippedOnce();
  const familyFiles = [...shipped.familyFiles, ...operatorFiles.filter(({ path }) => FAMILY_NAME.test(path))];
  const operatorCodelists = operatorFiles.filter(({ path }) => CODELIST_NAME.test(path));
  const operatorSchemes = operatorCodelists.map((file) => parseItemScheme(file, shipped.codelistNames));
  const schemes = [...shipped.schemes, ...(await Promise.all(operatorSchemes))];
  const artefacts = new Map<string, Artefact>(schemes.map((scheme) => [labelOf(scheme), scheme]));
  const definitions = (await parseFamilyFiles(familyFiles)).map((source) => ({ source, ...buildArtefacts(source) }));
  const byFlow = new Map(definitions.map((definition) => [formatReference(definition.dataflow), definition]));
  const items = buildItemLookup(artefacts);
  const families: FamilyWithStructure[] = [];
  for (const [label, { source, dataflow, structure, concepts }] of byFlow) {
    if (artefacts.has(labelOf(structure))) throw source.errorAt(['structure', 'id'], 'another family has this DSD');
    const conceptScheme = artefacts.get(labelOf({ ...CONCEPTS, type: 'conceptscheme' })) as ItemScheme;
    const newConcepts = concepts.filter(({ id }) => !conceptScheme.items.some((item) => item.id === id));
    const extendedScheme = { ...conceptScheme, items: [...conceptScheme.items, ...newConcepts] };
    for (const artefact of [dataflow, structure, extendedScheme]) artefacts.set(labelOf(artefact), artefact);
    families.push({ label, source, structure: new Structure(structure, items) });
  }
  for (const artefact of buildCategoryArtefacts(families.map(({ source }) => source.content)))
    artefacts.set(labelOf(artefact), artefact);
  const hash = createHash('sha256').update(RELEASE);
  for (const { text } of [...familyFiles, ...shipped.codelistFiles, ...operatorCodelists]) hash.update(text);
  return { artefacts, ...readAllRules(families), fingerprint: hash.digest('hex') };
}

/** Reads the rules of every family, and sorts all their derivations. Throws if some derivations form a cycle. */
function readAllRules(files: readonly FamilyWithStructure[]): Pick<FamilyDefinitions, 'families' | 'derivations'> {
  const findFamily = (id: string): FamilyWithStructure | undefined =>
    files.find(({ source }) => source.content.flow.id === id);
  const families = new Map(
    files.map(({ label, source, structure }) => [label, readRules(source, structure, findFamily)]),
  );
  // The file and the row that each derivation comes from are needed to report a cycle.
  const origins = new Map(
    files.flatMap(({ label, source }) =>
      families.get(label)!.derivations.map((derivation, index) => [derivation, { source, index }] as const),
    ),
  );
  const derivations = sortByDependency([...origins.keys()], (cycle) => {
    const steps = [...cycle, cycle[0]!].map((derivation) => origins.get(derivation)!);
    const names = steps.map(({ source, index }) => `${source.content.flow.id} derivations[${index}]`);
    const first = steps[0]!;
    return first.source.errorAt(
      ['derivations', first.index],
      `these derivations are a cycle: ${names.join(' needs ')}`,
    );
  });
  return { families, derivations };
}

/** Parses family files. The YAML parser is slow to load, so it is imported only for a file that is not precompiled. */
function parseFamilyFiles(files: readonly TextFile[]): Promise<FamilySource[]> {
  const precompiled = readPrecompiled();
  return Promise.all(
    files.map(async ({ path, text }): Promise<FamilySource> => {
      const content = precompiled.get(text);
      if (content) return { content, errorAt: (valuePath, message) => familyFileError(path, valuePath, message) };
      return (await import('./parse.js')).parseFamily(path, text);
    }),
  );
}

/** Reads the files of a folder whose names match a pattern, in order of name. */
async function readTextFiles(folder: string, namePattern: RegExp): Promise<TextFile[]> {
  try {
    const paths = readdirSync(folder)
      .filter((name) => namePattern.test(name))
      .sort()
      .map((name) => join(folder, name));
    return await Promise.all(paths.map(readTextFile));
  } catch (error) {
    if (error instanceof GatewayError) throw error;
    throw new GatewayError('invalid', `The family files cannot be read: ${messageOf(error)}.`);
  }
}

/** Reads a file in any encoding that a transmission may have. An error names the line at which the decoding stopped. */
async function readTextFile(path: string): Promise<TextFile> {
  let text = '';
  try {
    for await (const chunk of decode(Readable.from([readFileSync(path)]))) text += chunk;
  } catch (error) {
    throw error instanceof ParseError
      ? new GatewayError('invalid', `${path}:${text.split('\n').length}: ${error.message}`)
      : error;
  }
  return { path, text };
}

/** Parses a CSV file into the codelist that it is named after. ECB_CONCEPTS.csv gives the concept scheme. */
async function parseItemScheme({ path, text }: TextFile, names: Readonly<Record<string, string>>): Promise<ItemScheme> {
  const id = basename(path, '.csv');
  try {
    if (!COMPONENT_ID_PATTERN.test(id))
      throw new ParseError('The file must be named after its codelist, such as CL_FREQ.csv.');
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
