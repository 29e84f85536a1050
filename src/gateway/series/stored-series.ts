import type { Attributes } from '../../model/data/attributes.js';
import { attributesOf, replay, rewind, type Block, type LogEntry, type Vintage } from '../../model/vintages/block.js';
import type { Flow } from '../../model/families/flow.js';
import { revisionsOf, type SeriesRevision } from '../../model/vintages/history.js';
import { Key } from '../../model/data/key.js';
import type { Period } from '../../model/data/period.js';
import type { Provenance } from '../../model/vintages/provenance.js';
import { observationAt, type Observation, type Series } from '../../model/data/series.js';
import type { Level } from '../../model/structures/structure.js';
import { applyVintageLocks, type CurrentFlags } from '../../rules/confidentiality/disclose.js';
import type { KeySelection } from '../../rules/query/key-selection.js';
import { batches } from '../../store/batches.js';
import type { Lookup } from '../../store/blocks/blocks.js';
import type { Commit } from '../../store/ledger.js';
import type { Tables } from '../../store/store.js';
import { KeyIndex } from './key-index.js';

/** Asking for keys that may not exist beats listing those that do, up to about this many. */
const MAX_GUESSED = 200;
const SERIES_PER_BATCH = 250;

/** A series' key, and the texts of the partial keys whose attributes apply to it. */
export interface Address {
  readonly key: Key;
  readonly above: readonly string[];
}

/** One flow of the store as it stood at a commit. Series are read in batches, and unpacked one by one. */
export class StoredSeries {
  private readonly levels: readonly Level[];
  private hasDerived: Promise<boolean> | undefined;

  constructor(
    private readonly tables: Tables,
    readonly flow: Flow,
    private readonly commit: Commit,
    withAttributes = true,
  ) {
    // Without attributes in the answer, a partial key only matters where it can hide something.
    const { attributes, partialLevels } = flow.structure;
    const protects = (level: Level): boolean =>
      attributes.some((one) => one.level === level && flow.structure.isAccessAttribute(one.id));
    this.levels = withAttributes ? partialLevels : partialLevels.filter(protects);
  }

  /** The keys of the series that may be selected, in byte order. */
  async keysMatching(selection: KeySelection): Promise<string[]> {
    return (
      selection.enumerate(MAX_GUESSED) ?? (await KeyIndex.at(this.tables, this.flow, this.commit)).select(selection)
    );
  }

  /** Those of them that a commit after `since` has changed, directly or through a partial key. */
  async keysChanged(selection: KeySelection, since: number): Promise<string[]> {
    if (since === 0 || selection.enumerate(MAX_GUESSED)) return this.keysMatching(selection);
    const changed = await this.tables.blocks.keysChanged(this.flow.label, since);
    const hasPartial = changed.some((key) => Key.parse(key).isPartial);
    return hasPartial
      ? this.touchedBy(changed, await this.keysMatching(selection))
      : changed.filter((key) => selection.matches(key)).sort();
  }

  /** Those of some series that are among the changed keys, or fall under one of them. */
  touchedBy(changed: readonly string[], keys: readonly string[]): string[] {
    const known = new Set(changed);
    return keys.filter((key) => known.has(key) || this.addressOf(key).above.some((text) => known.has(text)));
  }

  /** The series that exist. */
  async current(texts: readonly string[]): Promise<Iterable<Series>> {
    const { addresses, stateOf } = await this.read(texts);
    return lazily(addresses, (address) => existing(address, stateOf));
  }

  /** The series that existed at an earlier commit, each with its latest state. */
  async vintages(
    texts: readonly string[],
    commitId: number,
  ): Promise<Iterable<{ series: Series; currentFlags: CurrentFlags }>> {
    // The log is read from whichever end is nearer.
    const forwards = commitId < this.commit.id / 2;
    const { addresses, stateOf, logOf } = await this.read(
      texts,
      forwards ? { upTo: commitId } : { after: commitId, upTo: this.commit.id },
    );
    const provenances = await this.provenancesOf(addresses);
    return lazily(addresses, (address) => {
      const now = once(stateOf);
      const series = existing(address, (text) => (forwards ? replay(logOf(text)) : rewind(now(text), logOf(text))));
      const currentFlags = { ...currentFlagsOf(address, now), locks: provenances.get(address.key.text)?.seals };
      return series && { series, currentFlags: applyVintageLocks(currentFlags, commitId, this.flow.structure) };
    });
  }

  /** What has happened to some series since a commit. */
  async histories(
    texts: readonly string[],
    since: number,
  ): Promise<Iterable<{ revisions: SeriesRevision[]; currentFlags: CurrentFlags }>> {
    const { addresses, stateOf, logOf } = await this.read(texts, { after: since, upTo: this.commit.id });
    const provenances = await this.provenancesOf(addresses);
    return lazily(addresses, (address) => {
      const now = once(stateOf);
      const [own, ...above] = [address.key.text, ...address.above].map((text) => ({
        state: now(text),
        log: logOf(text),
      }));
      return {
        revisions: revisionsOf(own!, above),
        currentFlags: { ...currentFlagsOf(address, now, own!.log), locks: provenances.get(address.key.text)?.seals },
      };
    });
  }

  /** All are asked for, as a series keeps its seals when no family file makes it any longer. */
  private async provenancesOf(addresses: readonly Address[]): Promise<Map<string, Provenance>> {
    const [{ derived }, { label }] = [this.tables, this.flow];
    return derived.of(
      label,
      (await (this.hasDerived ??= derived.hasAny(label))) ? addresses.map(({ key }) => key.text) : [],
    );
  }

  private addressOf(text: string): Address {
    const key = Key.parse(text);
    return { key, above: this.levels.map((level) => key.textAt(level)) };
  }

  private async read(
    texts: readonly string[],
    commits?: { after?: number; upTo: number },
  ): Promise<{ addresses: Address[]; stateOf: Lookup<Block>; logOf: Lookup<LogEntry[]> }> {
    const addresses = texts.map((text) => this.addressOf(text));
    const all = [...texts, ...new Set(addresses.flatMap(({ above }) => above))];
    const {
      tables: { blocks },
      flow,
      commit,
    } = this;
    const [stateOf, logOf = () => []] = await Promise.all([
      blocks.statesAt(flow.label, all, commit),
      commits && blocks.logs(flow.label, all, commits),
    ]);
    return { addresses, stateOf, logOf };
  }
}

/** Reads keys batch by batch, and asks the store for the next batch while the caller works on one. */
export async function* inBatches<T>(keys: readonly string[], read: (batch: string[]) => Promise<T>): AsyncGenerator<T> {
  let ahead: Promise<T> | undefined;
  for (const batch of batches(keys, SERIES_PER_BATCH)) {
    const ready = ahead && { result: await ahead };
    ahead = read(batch);
    // If the caller stops early, nobody waits for this one.
    ahead.catch(() => undefined);
    if (ready) yield ready.result;
  }
  if (ahead) yield ahead;
}

function existing({ key, above }: Address, vintageOf: Lookup<Vintage>): Series | undefined {
  const own = vintageOf(key.text);
  if (!own.exists) return undefined;
  return {
    key,
    attributes: allAttributes(own, above, vintageOf),
    observations: own.observations,
  };
}

function currentFlagsOf(
  { key, above }: Address,
  stateOf: Lookup<Block>,
  recent: readonly LogEntry[] = [],
): CurrentFlags {
  const own = stateOf(key.text);
  const attributes = allAttributes(own, above, stateOf);
  const find = ({ observations, deleted }: Block, period: Period): Observation | undefined =>
    observationAt(observations, period) ?? observationAt(deleted, period);
  // The last change mostly has the answer, and spares unpacking the whole series.
  const last = recent.at(-1)?.change;
  return { key, attributes, attributesAt: (period) => ((last && find(last, period)) ?? find(own, period))?.attributes };
}

/** A series' own attributes, with those of its partial keys. */
function allAttributes(own: Vintage, above: readonly string[], vintageOf: Lookup<Vintage>): Attributes {
  return above.reduce((all, text) => all.with(attributesOf(vintageOf(text))), attributesOf(own));
}

function once<T>(lookup: Lookup<T>): Lookup<T> {
  const known = new Map<string, T>();
  return (key) => known.get(key) ?? known.set(key, lookup(key)).get(key)!;
}

/** It can be gone through more than once, and holds nothing unpacked in between. */
function lazily<T>(addresses: readonly Address[], make: (address: Address) => T | undefined): Iterable<T> {
  return {
    *[Symbol.iterator]() {
      for (const address of addresses) {
        const made = make(address);
        if (made) yield made;
      }
    },
  };
}
