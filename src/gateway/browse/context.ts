import type { Caller } from '../../model/access/caller.js';
import type { Flow } from '../../model/families/flow.js';
import { labelOf, type ArtefactLink, type ItemScheme, type LocalisedText } from '../../model/structures/artefact.js';
import type { Identity } from '../../model/structures/identity.js';
import { localise, type Languages } from '../../model/structures/language.js';
import type { Component } from '../../model/structures/structure.js';
import type { Gateway } from '../gateway.js';
import { FlowView } from '../publications/flow-view.js';
import { takeReadingSnapshot, type ReadingSnapshot } from '../publications/reading-snapshot.js';
import type { SeriesSummary } from '../series/summaries.js';

/**
 * What one browsing request works with: a snapshot of the store, the caller, and the languages that it prefers.
 * All parts of the answer come from that snapshot, so they agree with each other.
 */
export class BrowseContext {
  private readonly summaries = new Map<Flow, Promise<SeriesSummary[]>>();

  private constructor(
    readonly gateway: Gateway,
    readonly snapshot: ReadingSnapshot,
    /** Undefined if the request may not read data. It then sees structures only. */
    readonly caller: Caller | undefined,
    private readonly languages: Languages,
  ) {}

  /** Takes a snapshot of the store for one request. */
  static async create(gateway: Gateway, caller: Caller | undefined, languages: Languages): Promise<BrowseContext> {
    return new BrowseContext(gateway, await takeReadingSnapshot(gateway), caller, languages);
  }

  get flows(): readonly Flow[] {
    return this.snapshot.catalogue.flows;
  }

  get codelists(): ItemScheme[] {
    const { artefacts } = this.snapshot.catalogue;
    return [...artefacts.values()].filter((artefact): artefact is ItemScheme => artefact.type === 'codelist');
  }

  /** Picks the translation that best fits the request's languages. */
  localise(texts: LocalisedText): string {
    return localise(texts, this.languages);
  }

  /** Returns the name of a component's code, or null if the codelist is not loaded or lacks the code. */
  nameOfCode({ codes }: Component, code: string): string | null {
    const item = codes?.get(code);
    return item ? this.localise(item.name) : null;
  }

  /** Returns the reference that names a flow in a URL. */
  flowRef({ identity }: Flow): string {
    const identities = this.flows.map((flow) => flow.identity);
    return shortestReference(identity, identities);
  }

  /** Returns the reference that names a codelist in a URL, or null if the link is not to a loaded codelist. */
  codelistRef(scheme: ArtefactLink | undefined): string | null {
    return scheme?.type === 'codelist' && this.snapshot.catalogue.artefacts.has(labelOf(scheme))
      ? shortestReference(scheme, this.codelists)
      : null;
  }

  /** Returns the summaries of the flow's series that the caller may see. They are read once for each request. */
  summariesOf(flow: Flow): Promise<SeriesSummary[]> {
    const { summaries } = this;
    if (!summaries.has(flow)) summaries.set(flow, this.viewOf(flow)?.summaries() ?? Promise.resolve([]));
    return summaries.get(flow)!;
  }

  /** Returns a flow as the caller gets it, or undefined if the request may not read data. */
  viewOf(flow: Flow): FlowView | undefined {
    return this.caller && new FlowView(this.gateway, this.snapshot, flow, this.caller);
  }
}

/** Returns an artefact's id alone if no other artefact in `all` has that id, and otherwise `AGENCY,ID,VERSION`. */
function shortestReference({ agency, id, version }: Identity, all: readonly Identity[]): string {
  return all.filter((other) => other.id === id).length > 1 ? `${agency},${id},${version}` : id;
}
