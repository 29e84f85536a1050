/*
 * Compares what a file has for one flow with what is stored, and gives the changes to commit. This file works at the
 * level of keys and their attributes. series-comparison.ts does the observations of each series.
 *
 * For example, a file has one observation of a new series, with a NAT_TITLE. The series gets the observation and its
 * default attributes. The partial key of its sibling group gets NAT_TITLE, and the default UNIT, UNIT_MULT and DECIMALS.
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
import { RevisionPolicy } from './policy.js';
import { findFirstRevisedProvisional } from './provisional.js';
import { SeriesComparison } from './series-comparison.js';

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

  /** Whether the file deletes under a partial key. In that case `keys` needs the list of all stored keys. */
  get hasWildcards(): boolean {
    return this.wildcardLevels.length > 0;
  }

  /** Returns the keys whose stored blocks the comparison needs. Each list is in byte order. */
  keys(storedKeys: readonly string[]): { partial: Key[]; series: Key[] } {
    const covered = storedKeys.map((text) => Key.parse(text)).filter((key) => this.entriesFor(key).length > 0);
    const keys = [...[...this.sent.keys.values()].map(({ key }) => key), ...covered];
    const series = sortDistinct(keys.filter((key) => !key.isPartial));
    const groupKeys = series.flatMap((key) => this.flow.structure.partialKeysOf(key));
    return { partial: sortDistinct([...keys.filter((key) => key.isPartial), ...groupKeys]), series };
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
    const { observations, deleted, remaining } = this.observations.compare(key, rows, stored, log);
    const survives = stored.exists && !own.isDeleted;
    const exists = survives || own.isWritten || remaining > 0;
    if (stored.exists || this.sent.keys.has(key.text)) this.context.counts.series++;

    const merges = [own, ...this.flow.structure.partialKeysOf(key).map(({ text }) => this.partials.get(text)!.merge)];
    if (exists && !survives) for (const merge of merges) merge.fillDefaults();
    if (observations.length > 0) this.checkMandatory(key, merges, observations);

    const attributes = own.attributes.equals(attributesOf(stored)) ? undefined : own.attributes;
    if (attributes) this.context.changeListener?.attributes(this.flow, key, attributesOf(stored), attributes);
    const hasChanged = exists !== stored.exists || attributes || observations.length > 0 || deleted.length > 0;
    return hasChanged ? { exists, attributes, observations, deleted } : undefined;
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

  /** Returns the changes to the partial keys, once all series have been compared. */
  partialKeyChanges(): { key: Key; stored: Block; change: Block }[] {
    const changed = [...this.partials.values()].filter(
      ({ merge, stored }) => !merge.attributes.equals(attributesOf(stored)),
    );
    for (const { merge, stored } of changed)
      this.context.changeListener?.attributes(this.flow, merge.key, attributesOf(stored), merge.attributes);
    return changed.map(({ merge: { key, attributes }, stored }) => ({
      key,
      stored,
      change: { exists: attributes.size > 0, attributes, observations: [], deleted: [] },
    }));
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
