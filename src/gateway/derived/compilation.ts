import { Attributes } from '../../model/attributes.js';
import { makerOf, type Derivation, type SeriesRef } from '../../model/derivation.js';
import { NO_LINE } from '../../model/findings.js';
import type { Flow } from '../../model/flow.js';
import { groupBy } from '../../model/group-by.js';
import { Key } from '../../model/key.js';
import { isDerived, runsOf, type Provenance } from '../../model/provenance.js';
import { SentRows } from '../../model/sent-rows.js';
import { observationAt } from '../../model/series.js';
import type { Sent, SentFlow } from '../../model/transmission.js';
import { NOT_SENT } from '../../model/value.js';
import type { Recipe } from '../../rules/derive/recipe.js';
import { recipeFor } from '../../rules/derive/recipes.js';
import { Result, type Shortfall } from '../../rules/derive/result.js';
import { Track } from '../../rules/derive/track.js';
import type { Shelf } from './shelf.js';

const [DELETING, REPLACING] = [0, 1];

/** Works out all derived series of a flow, and gives them as a file would. */
export class Compilation {
  readonly shortfalls: (Shortfall & { key: Key })[] = [];
  /** As they are once it is committed. */
  readonly provenances = new Map<string, Provenance>();
  private readonly keys = new Map<string, Sent>();

  constructor(
    private readonly flow: Flow,
    private readonly shelf: Shelf,
    private readonly earlier: ReadonlyMap<string, Provenance>,
    private readonly commitId: number,
  ) {}

  get sent(): SentFlow {
    return { flow: this.flow, keys: this.keys, actions: ['Delete', 'Replace'] };
  }

  /** Takes the flow's derivations in working order. Series that may rest on each other are unpacked together, and then let go. */
  async run(derivations: readonly Derivation[]): Promise<void> {
    const { shelf, flow } = this;
    const relatives = derivations
      .flatMap(({ result, inputs }) => [result, ...inputs])
      .filter((one) => one.flow === flow.label);
    const fixed = [...flow.structure.dimensions.keys()].filter((at) =>
      relatives.every(({ parts }) => parts[at] === at),
    );
    const stored = [...(await shelf.keysOf(flow.label))]
      .map((text) => Key.parse(text))
      .filter(({ isPartial }) => !isPartial);
    for (const related of groupBy(stored, (key) => key.textAt(fixed)).values()) {
      await shelf.load(related.map((key) => this.ref(key)));
      for (const derivation of derivations) await this.derive(derivation, related);
      // What no derivation makes any longer has nothing to follow.
      for (const key of related)
        if (this.earlier.has(key.text) && !this.provenances.has(key.text)) this.make(this.ref(key));
      shelf.clear();
    }
  }

  /** Adds its new results to `related`. */
  private async derive(derivation: Derivation, related: Key[]): Promise<void> {
    const { shelf, flow } = this;
    const called = related
      .filter((key) => derivation.leads.matches(key) && shelf.track(this.ref(key)).exists)
      .map((key) => derivation.result.of(key));
    const keys = new Map(
      [...called.map(({ key }) => key), ...related.filter(({ text }) => this.earlier.has(text))].map((key) => [
        key.text,
        key,
      ]),
    );
    const jobs = [...keys.values()]
      .filter((key) => makerOf(flow.family!.derivations, key) === derivation)
      .map((key) => ({ series: this.ref(key), recipe: recipeFor(derivation, this.ref(key)) }));
    await shelf.load(jobs.flatMap(({ series, recipe }) => [series, ...recipe.inputs]));
    const known = new Set(related.map(({ text }) => text));
    for (const { series, recipe } of jobs) {
      this.make(series, recipe);
      if (!known.has(series.key.text)) related.push(series.key);
    }
  }

  private make(series: SeriesRef, recipe?: Recipe): void {
    const {
      shelf,
      flow: { structure },
    } = this;
    const [{ key }, provenance] = [series, this.earlier.get(series.key.text)];
    const { exists, attributes, observations: stored } = shelf.state(series);
    const loaded = provenance ? stored.filter(({ period }) => !isDerived(provenance, period)) : stored;
    const result = new Result(structure, new Track(structure, exists, attributes, loaded), provenance);
    recipe?.derive(shelf.track, result);
    for (const shortfall of result.shortfalls) this.shortfalls.push({ ...shortfall, key });
    const { observations } = result;
    if (!provenance && observations.length === 0) return;

    const stale = stored.filter(({ period }) => isDerived(provenance, period) && !observationAt(observations, period));
    const remains = loaded.length + observations.length > 0;
    const rows = new SentRows(stale.length + observations.length);
    if (!remains && stale.length > 0) rows.push(DELETING, NO_LINE, undefined, NOT_SENT, Attributes.none);
    else for (const { period } of stale) rows.push(DELETING, NO_LINE, period, NOT_SENT, Attributes.none);
    for (const one of observations) rows.push(REPLACING, NO_LINE, one.period, one.value, one.attributes);
    if (rows.length > 0) this.keys.set(key.text, { key, line: NO_LINE, rows, edits: [] });
    const edits = [...result.edits].filter(
      ([id, text]) => remains && structure.attribute(id)?.level && text !== (attributes.get(id) ?? ''),
    );
    for (const [id, text] of edits) this.edit(key, id, text);

    this.provenances.set(key.text, {
      commitId: this.commitId,
      runs: runsOf(observations),
      base: remains ? result.base : provenance?.base,
    });
    const all =
      loaded.length === 0 ? observations : [...loaded, ...observations].sort((a, b) => a.period.id - b.period.id);
    shelf.replace(series, new Track(structure, remains, attributes.with(Attributes.of(edits)), all));
  }

  private edit(series: Key, id: string, text: string): void {
    const key = series.at(this.flow.structure.attribute(id)!.level!);
    if (!this.keys.has(key.text)) this.keys.set(key.text, { key, line: NO_LINE, rows: new SentRows(), edits: [] });
    this.keys
      .get(key.text)!
      .edits.push({ step: text ? REPLACING : DELETING, line: NO_LINE, id, value: text || undefined });
  }

  private ref(key: Key): SeriesRef {
    return { flow: this.flow.label, key };
  }
}
