import { Attributes, memoizeByAttributes } from '../../model/data/attributes.js';
import { attributesOf, type Block } from '../../model/vintages/block.js';
import type { Flow } from '../../model/families/flow.js';
import { Key } from '../../model/data/key.js';
import type { SentRow } from '../../model/transmissions/sent-rows.js';
import type { Observation } from '../../model/data/series.js';
import type { Level } from '../../model/structures/structure.js';
import { byteOrder } from '../../model/text.js';
import type { SentKey, SentDataflow } from '../../model/transmissions/transmission.js';
import { NOT_SENT } from '../../model/data/value.js';
import { AttributeMerge } from './attribute-merge.js';
import { attachesTo } from './defaults.js';
import { RevisionPolicy } from './policy.js';
import type { TransmissionContext } from './context.js';
import { scopeFault } from '../validation/scope.js';
import { SeriesComparison } from './series-comparison.js';

/**
 * Compares what a transmission has for one flow with what is stored, and gives the changes to commit.
 * The caller feeds it the stored blocks: first those of `keys().partial`, then those of `keys().series`.
 */
export class Comparison {
  private readonly flow: Flow;
  private readonly policy: RevisionPolicy | undefined;
  private readonly observations: SeriesComparison;
  /** The shapes of the partial keys under which something is deleted. Those reach all the keys that they cover. */
  private readonly wildcardLevels: Level[];
  private readonly partials = new Map<string, { merge: AttributeMerge; stored: Block }>();

  constructor(
    private readonly sent: SentDataflow,
    private readonly context: TransmissionContext,
  ) {
    this.flow = sent.flow;
    const { family } = sent.flow;
    const { policy, sender } = context;
    this.policy =
      family && policy && sender.role === 'reporter'
        ? new RevisionPolicy(sent.flow, family, context, policy)
        : undefined;
    this.observations = new SeriesComparison(sent.flow, sent.actions, context, this.policy);
    const levels = [...sent.keys.values()]
      .filter(
        ({ key, rows, edits }) => key.isPartial && (rows.length > 0 || edits.some(({ value }) => value === undefined)),
      )
      .map(({ key }) => key.codes.flatMap((code, position) => (code === '' ? [] : [position])));
    this.wildcardLevels = [...new Map(levels.map((level) => [level.join(), level])).values()];
  }

  /** Whether `keys` needs the list of all stored keys. */
  get hasWildcards(): boolean {
    return this.wildcardLevels.length > 0;
  }

  /** The keys whose stored blocks the comparison needs, each list in byte order. */
  keys(storedKeys: readonly string[]): { partial: Key[]; series: Key[] } {
    const reached = storedKeys.map((text) => Key.parse(text)).filter((key) => this.sourcesOf(key).length > 0);
    const keys = [...[...this.sent.keys.values()].map(({ key }) => key), ...reached];
    const series = distinct(keys.filter((key) => !key.isPartial));
    const above = series.flatMap((key) => this.flow.structure.partialKeysOf(key));
    return { partial: distinct([...keys.filter((key) => key.isPartial), ...above]), series };
  }

  comparePartial(key: Key, stored: Block): void {
    const sources = this.sourcesOf(key);
    const merge = this.mergeAttributes(key, stored, sources, rowsOf(sources));
    this.partials.set(key.text, { merge, stored });
  }

  /** The change to a series, if there is one. */
  compareSeries(key: Key, stored: Block): Block | undefined {
    const sources = this.sourcesOf(key);
    const rows = rowsOf(sources);
    const own = this.mergeAttributes(key, stored, sources, rows);
    const { observations, deleted, remaining } = this.observations.compare(key, rows, stored);
    const survives = stored.exists && !own.wiped;
    const exists = survives || own.written || remaining > 0;
    if (stored.exists || this.sent.keys.has(key.text)) this.context.counts.series++;

    const merges = [own, ...this.flow.structure.partialKeysOf(key).map(({ text }) => this.partials.get(text)!.merge)];
    if (exists && !survives) for (const merge of merges) merge.fillDefaults();
    if (observations.length > 0) this.checkMandatory(key, merges, observations);

    const attributes = own.attributes.equals(attributesOf(stored)) ? undefined : own.attributes;
    if (attributes) this.context.witness?.attributes(this.flow, key, attributesOf(stored), attributes);
    const changes = exists !== stored.exists || attributes || observations.length > 0 || deleted.length > 0;
    return changes ? { exists, attributes, observations, deleted } : undefined;
  }

  /** The attributes that a series has from its partial keys, once it has been compared. */
  groupAttributesOf(key: Key): Attributes {
    return this.flow.structure
      .partialKeysOf(key)
      .reduce((all, { text }) => all.with(this.partials.get(text)!.merge.attributes), Attributes.none);
  }

  /** Applies the revision policy, and gives the changes to the partial keys. */
  finish(): { key: Key; stored: Block; change: Block }[] {
    this.policy?.decide();
    const changed = [...this.partials.values()].filter(
      ({ merge, stored }) => !merge.attributes.equals(attributesOf(stored)),
    );
    for (const { merge, stored } of changed)
      this.context.witness?.attributes(this.flow, merge.key, attributesOf(stored), merge.attributes);
    return changed.map(({ merge: { key, attributes }, stored }) => ({
      key,
      stored,
      change: { exists: attributes.size > 0, attributes, observations: [], deleted: [] },
    }));
  }

  /** What the file says about a key: under the key itself, and under partial keys that cover it. */
  private sourcesOf(key: Key): SentKey[] {
    const { sender } = this.context;
    // A reporter's wildcard passes over the series that are the compiler's.
    const reachable = this.hasWildcards && (sender.role !== 'reporter' || !scopeFault(this.flow, key, sender));
    const texts = new Set([key.text, ...(reachable ? this.wildcardLevels.map((level) => key.at(level).text) : [])]);
    return [...texts].flatMap((text) => this.sent.keys.get(text) ?? []);
  }

  private mergeAttributes(
    key: Key,
    stored: Block,
    sources: readonly SentKey[],
    rows: readonly SentRow[],
  ): AttributeMerge {
    const merge = new AttributeMerge(this.flow, key, attributesOf(stored), this.context);
    const edits = sources
      .flatMap((sent) => sent.edits)
      .filter(({ id }) => attachesTo(this.flow.structure.attribute(id)!, key));
    const wipes = rows.filter(
      ({ period, value, attributes }) => !period && value === NOT_SENT && attributes.size === 0,
    );
    merge.apply(
      edits,
      wipes.map(({ dataSetIndex }) => dataSetIndex),
    );
    return merge;
  }

  private checkMandatory(key: Key, merges: readonly AttributeMerge[], observations: readonly Observation[]): void {
    const lacking = this.flow.structure.attributes.filter(({ id, mandatory, level }) => {
      if (!mandatory) return false;
      if (level) return !merges.some(({ attributes }) => attributes.has(id));
      const has = memoizeByAttributes((attributes: Attributes) => attributes.has(id));
      return !observations.every(({ attributes }) => has(attributes));
    });
    if (lacking.length === 0) return;
    const message = `Mandatory, but neither sent, stored nor defaulted: ${lacking.map(({ id }) => id).join(', ')}.`;
    this.context.findings.warning('missing-attribute', { line: this.sent.keys.get(key.text)?.line, key }, message);
  }
}

function rowsOf(sources: readonly SentKey[]): SentRow[] {
  return sources.length === 1 ? sources[0]!.rows.unpack() : sources.flatMap(({ rows }) => rows.unpack());
}

function distinct(keys: readonly Key[]): Key[] {
  return [...new Map(keys.map((key) => [key.text, key])).values()].sort((a, b) => byteOrder(a.text, b.text));
}
