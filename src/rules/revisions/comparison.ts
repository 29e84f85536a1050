/*
 * Compares what a file has for one flow with what is stored, and gives the changes to commit. This file works at the
 * level of keys and their attributes. series-comparison.ts does the observations of each series.
 *
 * For example, a file has one observation of a new series, with a NAT_TITLE. The series gets the observation and its
 * default attributes. The partial key of its sibling group gets NAT_TITLE, and the default UNIT, UNIT_MULT and
 * DECIMALS.
 */
import { Attributes, memoizeByAttributes } from '../../model/data/attributes.js';
import { Key } from '../../model/data/key.js';
import type { Period } from '../../model/data/period.js';
import type { Observation } from '../../model/data/series.js';
import { NOT_SENT } from '../../model/data/value.js';
import type { Flow } from '../../model/families/flow.js';
import type { AttachmentLevel } from '../../model/structures/structure.js';
import { compareBytes } from '../../model/text.js';
import type { HoldReason } from '../../model/transmissions/receipt.js';
import type { SentRow } from '../../model/transmissions/sent-rows.js';
import type { SentDataflow, SentKey } from '../../model/transmissions/transmission.js';
import { attributesOf, type Block, type LogEntry } from '../../model/vintages/block.js';
import { describeScopeViolation } from '../validation/scope.js';
import { AttributeMerge } from './attribute-merge.js';
import type { TransmissionContext } from './context.js';
import { attachesTo } from './defaults.js';
import { EmbargoMerge } from './embargo-merge.js';
import { RevisionPolicy } from './policy.js';
import { findFirstRevisedProvisional } from './provisional.js';
import { SeriesComparison, type SettleEmbargo } from './series-comparison.js';

/**
 * The comparison of one flow. It reads nothing itself. The caller asks `keys` which blocks are needed, passes them to
 * `comparePartial` and then to `compareSeries`, and finally calls `applyPolicy` and `partialKeyChanges`.
 */
export class Comparison {
  private readonly flow: Flow;
  private readonly policy: RevisionPolicy | undefined;
  private readonly observations: SeriesComparison;
  /** The dimensions that have a code, for each kind of partial key that the file uses as a wildcard in a Delete. */
  private readonly wildcardLevels: AttachmentLevel[];
  private readonly partials = new Map<string, { merge: AttributeMerge; stored: Block }>();
  private readonly embargoes: EmbargoMerge | undefined;
  /** The partial keys whose EMBARGO_TIME the file changes. That can change any series under them. */
  private readonly movedTimeKeys = new Set<string>();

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
    const { structure } = sent.flow;
    this.embargoes = structure.embargoTime && new EmbargoMerge(structure, structure.embargoTime, context);
    const levels = [...sent.keys.values()]
      .filter(
        ({ key, rows, edits }) => key.isPartial && (rows.length > 0 || edits.some(({ value }) => value === undefined)),
      )
      .map(({ key }) => key.codes.flatMap((code, position) => (code === '' ? [] : [position])));
    this.wildcardLevels = [...new Map(levels.map((level) => [level.join(), level])).values()];
  }

  /** Whether the file deletes under a partial key. */
  private get hasWildcards(): boolean {
    return this.wildcardLevels.length > 0;
  }

  /** Whether the file reaches keys that it does not name. In that case `keys` needs the list of all stored keys. */
  get needsStoredKeys(): boolean {
    return this.hasWildcards || this.movedTimeKeys.size > 0;
  }

  /** Returns the partial keys for which the file sends EMBARGO_TIME. Pass each to `noteMovedTime` before `keys`. */
  keysWithEmbargoTime(): Key[] {
    const timeId = this.embargoes?.timeAttribute.id;
    if (timeId === undefined) return [];
    const sentKeys = [...this.sent.keys.values()];
    return sentKeys
      .filter(({ key, edits }) => key.isPartial && edits.some(({ id }) => id === timeId))
      .map(({ key }) => key);
  }

  /** Notes whether the file changes the stored EMBARGO_TIME of a partial key. */
  noteMovedTime(key: Key, stored: Block): void {
    const timeId = this.embargoes!.timeAttribute.id;
    const { edits } = this.sent.keys.get(key.text)!;
    if (edits.some(({ id, value }) => id === timeId && value !== attributesOf(stored).get(id)))
      this.movedTimeKeys.add(key.text);
  }

  /** Returns the keys whose stored blocks the comparison needs. Each list is in byte order. */
  keys(storedKeys: readonly string[]): { partial: Key[]; series: Key[] } {
    const isCovered = (key: Key): boolean =>
      this.entriesFor(key).length > 0 || this.movedTimeKeys.has(this.embargoes?.timeKeyOf(key)?.text ?? '-');
    const covered = storedKeys.map((text) => Key.parse(text)).filter(isCovered);
    const keys = [...[...this.sent.keys.values()].map(({ key }) => key), ...covered];
    const series = sortDistinct(keys.filter((key) => !key.isPartial));
    const groupKeys = series.flatMap((key) => this.flow.structure.partialKeysOf(key));
    const partial = keys.filter((key) => key.isPartial);
    const timeKeys = partial.flatMap((key) => this.embargoes?.timeKeyOf(key) ?? []);
    return { partial: sortDistinct([...partial, ...groupKeys, ...timeKeys]), series };
  }

  /** Merges the file's attributes into those of a partial key. New series may add defaults to them later. */
  comparePartial(key: Key, stored: Block): void {
    const entries = this.entriesFor(key);
    const merge = this.mergeAttributes(key, stored, entries, unpackRows(entries));
    this.partials.set(key.text, { merge, stored });
  }

  /** Returns the first period whose earlier versions `compareSeries` needs, or undefined if it needs no log. */
  needsLogFrom(key: Key, stored: Block): Period | undefined {
    return findFirstRevisedProvisional(stored, () => this.sent.keys.get(key.text)?.rows.unpack() ?? []);
  }

  /** Returns the change to a series, or undefined if the file leaves the series as it is. */
  compareSeries(key: Key, stored: Block, log: readonly LogEntry[]): Block | undefined {
    const entries = this.entriesFor(key);
    const rows = unpackRows(entries);
    const own = this.mergeAttributes(key, stored, entries, rows);
    const { observations, deleted, remaining } = this.compareObservations(own, rows, stored, log);
    const survives = stored.exists && !own.isDeleted;
    const exists = survives || own.isWritten || remaining > 0;
    if ((stored.exists && entries.length > 0) || this.sent.keys.has(key.text)) this.context.counts.series++;

    const merges = [own, ...this.flow.structure.partialKeysOf(key).map(({ text }) => this.partials.get(text)!.merge)];
    if (exists && !survives) for (const merge of merges) merge.fillDefaults();
    if (observations.length > 0) this.checkMandatory(key, merges, observations);

    const attributes = own.attributes.equals(attributesOf(stored)) ? undefined : own.attributes;
    if (attributes) this.context.changeListener?.attributes(this.flow, key, attributesOf(stored), attributes);
    const hasChanged = exists !== stored.exists || attributes || observations.length > 0 || deleted.length > 0;
    return hasChanged ? { exists, attributes, observations, deleted } : undefined;
  }

  /** Returns the coming times at which the embargoes of a key end, in milliseconds. The key must have been compared. */
  embargoEndsOf(key: Key): number[] | undefined {
    return this.embargoes?.takeEnds(key);
  }

  /** Returns the attributes that a series has from its partial keys. The series must have been compared. */
  groupAttributesOf(key: Key): Attributes {
    return this.flow.structure
      .partialKeysOf(key)
      .reduce((all, { text }) => all.with(this.partials.get(text)!.merge.attributes), Attributes.none);
  }

  /** Applies the revision policy once all series have been compared, and returns the reasons to hold the file. */
  applyPolicy(): HoldReason[] {
    return this.policy?.decide() ?? [];
  }

  /** Returns the partial keys that change or have an embargo to end, once all series have been compared. */
  partialKeyChanges(): { key: Key; stored: Block; change: Block | undefined; embargoEnds?: number[] }[] {
    return [...this.partials.values()].flatMap(({ merge, stored }) => {
      this.embargoes?.settleKey(merge, this.timeOwnerOf(merge));
      const { key, attributes } = merge;
      const embargoEnds = this.embargoEndsOf(key);
      const hasChanged = !attributes.equals(attributesOf(stored));
      if (hasChanged) this.context.changeListener?.attributes(this.flow, key, attributesOf(stored), attributes);
      const change = hasChanged
        ? { exists: attributes.size > 0, attributes, observations: [], deleted: [] }
        : undefined;
      return hasChanged || embargoEnds?.length ? { key, stored, change, embargoEnds } : [];
    });
  }

  /** Compares the observations of a series, and gives the embargoes of the series and its observations their state. */
  private compareObservations(
    own: AttributeMerge,
    rows: SentRow[],
    stored: Block,
    log: readonly LogEntry[],
  ): Pick<Block, 'observations' | 'deleted'> & { remaining: number } {
    const { embargoes } = this;
    const { key } = own;
    if (!embargoes) return this.observations.compare(key, rows, stored, log);
    const timeOwner = this.timeOwnerOf(own);
    embargoes.settleKey(own, timeOwner);
    const settle: SettleEmbargo = (replacing, before, after) =>
      embargoes.settleObservation(key, replacing, before, after, timeOwner);
    const changes = this.observations.compare(key, rows, stored, log, settle);
    return { ...changes, observations: embargoes.followMovedTime(key, stored, changes, timeOwner) };
  }

  /** Returns the merge of the key that has the EMBARGO_TIME for a key, which may be that key itself. */
  private timeOwnerOf(merge: AttributeMerge): AttributeMerge | undefined {
    const timeKey = this.embargoes!.timeKeyOf(merge.key);
    return timeKey && (timeKey.text === merge.key.text ? merge : this.partials.get(timeKey.text)!.merge);
  }

  /** Returns what the file sends for a key: under the key itself, and under the wildcards that cover it. */
  private entriesFor(key: Key): SentKey[] {
    const { sender } = this.context;
    // A reporter's wildcard does not cover the series that only a compiler may send.
    const reachable =
      this.hasWildcards && (sender.role !== 'reporter' || !describeScopeViolation(this.flow, key, sender));
    const texts = new Set([
      key.text,
      ...(reachable ? this.wildcardLevels.map((level) => key.partialKeyAt(level).text) : []),
    ]);
    return [...texts].flatMap((text) => this.sent.keys.get(text) ?? []);
  }

  private mergeAttributes(
    key: Key,
    stored: Block,
    entries: readonly SentKey[],
    rows: readonly SentRow[],
  ): AttributeMerge {
    const merge = new AttributeMerge(this.flow, key, attributesOf(stored), this.context);
    const edits = entries
      .flatMap((sent) => sent.edits)
      .filter(({ id }) => attachesTo(this.flow.structure.attribute(id)!, key));
    // A row without a period, a value or an attribute deletes everything under its key.
    const wholeDeletions = rows.filter(
      ({ period, value, attributes }) => !period && value === NOT_SENT && attributes.size === 0,
    );
    merge.apply(
      edits,
      wholeDeletions.map(({ dataSetIndex }) => dataSetIndex),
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

function unpackRows(entries: readonly SentKey[]): SentRow[] {
  return entries.length === 1 ? entries[0]!.rows.unpack() : entries.flatMap(({ rows }) => rows.unpack());
}

/** Returns the keys in byte order, each of them once. */
function sortDistinct(keys: readonly Key[]): Key[] {
  return [...new Map(keys.map((key) => [key.text, key])).values()].sort((a, b) => compareBytes(a.text, b.text));
}
