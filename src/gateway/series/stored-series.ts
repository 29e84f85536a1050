/*
 * Turns the store's blocks into series: the current data, a past vintage, or the revisions since a commit.
 * A series is put together from several blocks. For example, M.DE.1 has its observations and COLLECTION in its own
 * block, and its UNIT in the block of its sibling group, whose partial key is .DE.1.
 * Nothing here filters for confidentiality. The results must go through the disclosure rules before they are served.
 */
import type { Attributes } from '../../model/data/attributes.js';
import { Key } from '../../model/data/key.js';
import type { Period } from '../../model/data/period.js';
import { observationAt, type Observation, type Series } from '../../model/data/series.js';
import type { Flow } from '../../model/families/flow.js';
import type { AttachmentLevel } from '../../model/structures/structure.js';
import { attributesOf, replay, rewind, type Block, type LogEntry, type Vintage } from '../../model/vintages/block.js';
import { buildRevisions, type SeriesRevision } from '../../model/vintages/history.js';
import type { Provenance } from '../../model/vintages/provenance.js';
import { applyVintageLocks, type CurrentFlags } from '../../rules/confidentiality/disclose.js';
import type { KeySelection } from '../../rules/query/key-selection.js';
import { splitIntoBatches } from '../../store/batches.js';
import type { KeyLookup } from '../../store/blocks/blocks.js';
import type { Commit } from '../../store/ledger.js';
import type { Tables } from '../../store/store.js';
import { KeyIndex } from './key-index.js';

/**
 * A pattern without wildcards is expanded into the keys that it could match, up to this many. Asking the store for
 * that many keys, some of which may not exist, is faster than searching the key index.
 */
const MAX_ENUMERATED_KEYS = 200;
const SERIES_PER_BATCH = 250;

/** A series as it stood at an earlier commit, with the current flags, which also decide who may see that vintage. */
export interface PastSeries {
  readonly series: Series;
  readonly currentFlags: CurrentFlags;
}

/** The part of the change log that a read needs: the commits later than `after`, up to and including `upTo`. */
export interface CommitRange {
  readonly after?: number;
  readonly upTo: number;
}

/** The states and the change logs of some keys. */
export interface FetchedBlocks {
  readonly stateOf: KeyLookup<Block>;
  readonly logOf: KeyLookup<LogEntry[]>;
  /** Returns a series' vintage locks in terms of the commits of `logOf`. */
  readonly moveLocks: (key: string, locks: Provenance['seals']) => Provenance['seals'];
}

/** What a query needs of `StoredSeries`. */
export type SeriesReader = Pick<
  StoredSeries,
  'flow' | 'findChangedKeys' | 'readCurrent' | 'readVintages' | 'readHistories'
>;

/** The keys of all the blocks that make up one series. */
interface SeriesKeys {
  readonly key: Key;
  /** The partial keys whose attributes apply to the series, as text. */
  readonly partialKeys: readonly string[];
}

/**
 * Reads the series of one flow as the store stood at a commit. The blocks of a batch of keys are fetched together, and
 * each series is unpacked only when the iteration reaches it.
 */
export class StoredSeries {
  /** The levels of the partial keys that are read with each series. */
  private readonly levels: readonly AttachmentLevel[];
  private hasDerivedSeries: Promise<boolean> | undefined;

  constructor(
    private readonly tables: Tables,
    readonly flow: Flow,
    private readonly commit: Commit,
    withAttributes = true,
  ) {
    // If the answer needs no attributes, a partial key is read only if it can hold a confidentiality flag or
    // AVAILABILITY, because those decide who may see the series.
    const { attributes, partialLevels } = flow.structure;
    const hasAccessAttribute = (level: AttachmentLevel): boolean =>
      attributes.some((attribute) => attribute.level === level && flow.structure.isAccessAttribute(attribute.id));
    this.levels = withAttributes ? partialLevels : partialLevels.filter(hasAccessAttribute);
  }

  /** Returns the keys that a selection matches, in byte order. Some of them may have no series. */
  async findKeys(selection: KeySelection): Promise<string[]> {
    const enumerated = selection.enumerate(MAX_ENUMERATED_KEYS);
    return enumerated ?? (await KeyIndex.at(this.tables, this.flow, this.commit)).select(selection);
  }

  /**
   * Returns the matching keys whose series a commit after `since` may have changed, directly or through a partial key.
   * All matching keys are returned if `since` is 0, or if they are so few that reading them beats searching the log.
   */
  async findChangedKeys(selection: KeySelection, since: number): Promise<string[]> {
    if (since === 0 || selection.enumerate(MAX_ENUMERATED_KEYS)) return this.findKeys(selection);
    const changedKeys = await this.tables.blocks.keysChanged(this.flow.label, since);
    const hasPartialKey = changedKeys.some((key) => Key.parse(key).isPartial);
    return hasPartialKey
      ? this.keepAffected(await this.findKeys(selection), changedKeys)
      : changedKeys.filter((key) => selection.matches(key)).sort();
  }

  /** Keeps the series keys that are in `changedKeys` themselves, or that have a partial key in it. */
  keepAffected(keys: readonly string[], changedKeys: readonly string[]): string[] {
    const changed = new Set(changedKeys);
    return keys.filter((key) => changed.has(key) || this.keysOf(key).partialKeys.some((text) => changed.has(text)));
  }

  /** Reads the series with these keys. A key that has no series is skipped. */
  async readCurrent(keyTexts: readonly string[]): Promise<Iterable<Series>> {
    const { seriesKeys, stateOf } = await this.readBlocks(keyTexts);
    return mapLazily(seriesKeys, (keys) => assembleSeries(keys, stateOf));
  }

  /** Reads the series with these keys as they stood at an earlier commit. A key that had no series then is skipped. */
  async readVintages(keyTexts: readonly string[], commitId: number): Promise<Iterable<PastSeries>> {
    // An early vintage is replayed from the start of the change log. A late one is rewound from the current block.
    const isEarly = commitId < this.commit.id / 2;
    const { seriesKeys, stateOf, logOf, moveLocks } = await this.readBlocks(
      keyTexts,
      isEarly ? { upTo: commitId } : { after: commitId, upTo: this.commit.id },
    );
    const provenances = await this.readProvenances(seriesKeys);
    return mapLazily(seriesKeys, (keys) => {
      const currentOf = memoize(stateOf);
      const series = assembleSeries(keys, (text) =>
        isEarly ? replay(logOf(text)) : rewind(currentOf(text), logOf(text)),
      );
      const locks = moveLocks(keys.key.text, provenances.get(keys.key.text)?.seals);
      const currentFlags = { ...currentFlagsOf(keys, currentOf), locks };
      return series && { series, currentFlags: applyVintageLocks(currentFlags, commitId, this.flow.structure) };
    });
  }

  /** Reads the revisions that the commits after `since` have made to each series, and the series' current flags. */
  async readHistories(
    keyTexts: readonly string[],
    since: number,
  ): Promise<Iterable<{ revisions: SeriesRevision[]; currentFlags: CurrentFlags }>> {
    const { seriesKeys, stateOf, logOf, moveLocks } = await this.readBlocks(keyTexts, {
      after: since,
      upTo: this.commit.id,
    });
    const provenances = await this.readProvenances(seriesKeys);
    return mapLazily(seriesKeys, (keys) => {
      const currentOf = memoize(stateOf);
      const [seriesLog, ...partialKeyLogs] = [keys.key.text, ...keys.partialKeys].map((text) => ({
        state: currentOf(text),
        log: logOf(text),
      }));
      const locks = moveLocks(keys.key.text, provenances.get(keys.key.text)?.seals);
      return {
        revisions: buildRevisions(seriesLog!, partialKeyLogs),
        currentFlags: { ...currentFlagsOf(keys, currentOf, seriesLog!.log), locks },
      };
    });
  }

  /**
   * Reads the provenance of each series, which holds its vintage locks. Every series is looked up, and not only those
   * that the family file derives today, because a series keeps its locks after its derivation has been removed.
   */
  private async readProvenances(seriesKeys: readonly SeriesKeys[]): Promise<Map<string, Provenance>> {
    const { derived } = this.tables;
    const { label } = this.flow;
    this.hasDerivedSeries ??= derived.hasAny(label);
    return derived.of(label, (await this.hasDerivedSeries) ? seriesKeys.map(({ key }) => key.text) : []);
  }

  private keysOf(keyText: string): SeriesKeys {
    const key = Key.parse(keyText);
    return { key, partialKeys: this.levels.map((level) => key.partialKeyTextAt(level)) };
  }

  /** Fetches the blocks of some series and of their partial keys, and their change logs if `commits` gives a range. */
  private async readBlocks(
    keyTexts: readonly string[],
    commits?: CommitRange,
  ): Promise<FetchedBlocks & { seriesKeys: SeriesKeys[] }> {
    const seriesKeys = keyTexts.map((text) => this.keysOf(text));
    const blockKeys = [...keyTexts, ...new Set(seriesKeys.flatMap(({ partialKeys }) => partialKeys))];
    return { seriesKeys, ...(await this.fetchBlocks(blockKeys, commits)) };
  }

  /** Fetches blocks as they are stored. The reader of published data replaces this method. */
  protected async fetchBlocks(blockKeys: readonly string[], commits?: CommitRange): Promise<FetchedBlocks> {
    const { blocks } = this.tables;
    const { label } = this.flow;
    const [stateOf, logOf = () => []] = await Promise.all([
      blocks.statesAt(label, blockKeys, this.commit),
      commits && blocks.logs(label, blockKeys, commits),
    ]);
    return { stateOf, logOf, moveLocks: (_key, locks) => locks };
  }
}

/** Calls `read` for each batch of keys and yields the results. The next batch is read while this one is being used. */
export async function* readInBatches<T>(
  keys: readonly string[],
  read: (batch: string[]) => Promise<T>,
): AsyncGenerator<T> {
  let pending: Promise<T> | undefined;
  for (const batch of splitIntoBatches(keys, SERIES_PER_BATCH)) {
    const previous = pending && { result: await pending };
    pending = read(batch);
    // If the iteration stops early, nothing awaits this read, and its failure must not be an unhandled rejection.
    pending.catch(() => undefined);
    if (previous) yield previous.result;
  }
  if (pending) yield pending;
}

/** Puts a series together from its blocks. Returns undefined if the series does not exist in that vintage. */
function assembleSeries({ key, partialKeys }: SeriesKeys, vintageOf: KeyLookup<Vintage>): Series | undefined {
  const vintage = vintageOf(key.text);
  if (!vintage.exists) return undefined;
  return { key, attributes: mergeAttributes(vintage, partialKeys, vintageOf), observations: vintage.observations };
}

/** Returns the latest attributes of a series and of its observations. A deleted observation keeps its last flags. */
function currentFlagsOf(
  { key, partialKeys }: SeriesKeys,
  stateOf: KeyLookup<Block>,
  recentLog: readonly LogEntry[] = [],
): CurrentFlags {
  const block = stateOf(key.text);
  const attributes = mergeAttributes(block, partialKeys, stateOf);
  const find = ({ observations, deleted }: Block, period: Period): Observation | undefined =>
    observationAt(observations, period) ?? observationAt(deleted, period);
  // The last change usually has the period that is asked for. Looking there first avoids unpacking the whole series.
  const lastChange = recentLog.at(-1)?.change;
  return {
    key,
    attributes,
    attributesAt: (period) => ((lastChange && find(lastChange, period)) ?? find(block, period))?.attributes,
  };
}

/** Returns a series' own attributes together with those of its partial keys. */
function mergeAttributes(series: Vintage, partialKeys: readonly string[], vintageOf: KeyLookup<Vintage>): Attributes {
  return partialKeys.reduce((all, text) => all.with(attributesOf(vintageOf(text))), attributesOf(series));
}

/** Wraps a lookup so that it unpacks each key only once. */
function memoize<T>(lookup: KeyLookup<T>): KeyLookup<T> {
  const results = new Map<string, T>();
  return (key) => results.get(key) ?? results.set(key, lookup(key)).get(key)!;
}

/**
 * Calls `unpack` for each series as the iteration reaches it, and skips undefined results. The iterable can be used
 * more than once. It unpacks again each time, so that only the packed blocks stay in memory.
 */
function mapLazily<T>(seriesKeys: readonly SeriesKeys[], unpack: (keys: SeriesKeys) => T | undefined): Iterable<T> {
  return {
    *[Symbol.iterator]() {
      for (const keys of seriesKeys) {
        const result = unpack(keys);
        if (result) yield result;
      }
    },
  };
}
