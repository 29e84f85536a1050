import { labelOf, type ArtefactLink, type ItemScheme, type Texts } from '../../model/structures/artefact.js';
import type { Flow } from '../../model/families/flow.js';
import type { Identity } from '../../model/structures/identity.js';
import { localised, type Languages } from '../../model/structures/language.js';
import type { Caller } from '../../model/access/caller.js';
import type { Component } from '../../model/structures/structure.js';
import type { Gateway, Snapshot } from '../gateway.js';
import { summariesOf, type Summary } from '../series/summaries.js';

/** What one reader is shown while browsing, as of one commit and in its languages. */
export class View {
  private readonly summaries = new Map<Flow, Promise<Summary[]>>();

  private constructor(
    readonly gateway: Gateway,
    readonly snapshot: Snapshot,
    /** Absent where the caller may not read data, and so sees only structures. */
    readonly caller: Caller | undefined,
    private readonly languages: Languages,
  ) {}

  static async of(gateway: Gateway, caller: Caller | undefined, languages: Languages): Promise<View> {
    return new View(gateway, await gateway.snapshot(), caller, languages);
  }

  get flows(): readonly Flow[] {
    return this.snapshot.catalogue.flows;
  }

  get codelists(): ItemScheme[] {
    return [...this.snapshot.catalogue.artefacts.values()].filter((one): one is ItemScheme => one.type === 'codelist');
  }

  text(texts: Texts): string {
    return localised(texts, this.languages);
  }

  /** The name of a code, if its list has it. */
  nameOf({ codes }: Component, code: string): string | null {
    const item = codes?.get(code);
    return item ? this.text(item.name) : null;
  }

  /** What names a flow in a URL: its id, where no other has that. */
  flowRef({ identity }: Flow): string {
    return refAmong(
      identity,
      this.flows.map((flow) => flow.identity),
    );
  }

  /** The same for a component's codelist, if that is at hand. */
  codelistRef(scheme: ArtefactLink | undefined): string | null {
    return scheme?.type === 'codelist' && this.snapshot.catalogue.artefacts.has(labelOf(scheme))
      ? refAmong(scheme, this.codelists)
      : null;
  }

  seriesOf(flow: Flow): Promise<Summary[]> {
    const { gateway, snapshot, caller, summaries } = this;
    if (!summaries.has(flow))
      summaries.set(flow, caller ? summariesOf(gateway, flow, snapshot.commit, caller) : Promise.resolve([]));
    return summaries.get(flow)!;
  }
}

function refAmong({ agency, id, version }: Identity, all: readonly Identity[]): string {
  return all.filter((other) => other.id === id).length > 1 ? `${agency},${id},${version}` : id;
}
