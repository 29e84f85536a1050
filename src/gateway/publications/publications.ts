/* What a compiler does with publications: set a flow's mode, and add, list and cancel publications. */
import { actorOf, type AuditEvent } from '../../model/access/audit.js';
import { requireCompiler, type Caller } from '../../model/access/caller.js';
import { GatewayError } from '../../model/errors.js';
import type { Flow } from '../../model/families/flow.js';
import { parseFlowReference } from '../../model/queries/query.js';
import type { Publication, PublicationMode } from '../../model/vintages/publication.js';
import { findFlow } from '../../rules/validation/find-flow.js';
import type { Commit } from '../../store/ledger.js';
import type { Tables } from '../../store/store.js';
import type { Gateway } from '../gateway.js';
import { holdOutdatedValues } from './outdated-values.js';
import { latestCommit, takeReadingSnapshot } from './reading-snapshot.js';

/** A time that has just passed means "at once". One that is longer ago is more likely a slip, and is refused. */
const MAX_MS_AGO = 60_000;

/** A publication as a compiler is shown it. */
export interface PublicationEntry {
  readonly id: number;
  /** The reference that names the flow in a URL or a command. */
  readonly flow: string;
  readonly status: Publication['status'];
  /** When the publication opens or was to open. Once it is open, this is the time of its vintage. */
  readonly at: string;
  /** When the publication was added, which is when the state of the flow was fixed. */
  readonly addedAt: string;
  readonly addedBy: string;
}

/** How a flow is published. */
export interface FlowMode {
  readonly flow: string;
  readonly mode: PublicationMode;
}

/** The modes of the flows, and their publications, newest first. */
export interface PublicationList {
  /** `hasUnpublished` says whether a flow has had a transmission since the state that the public gets. */
  readonly flows: readonly (FlowMode & { readonly hasUnpublished: boolean })[];
  readonly publications: readonly PublicationEntry[];
}

/** What an action on publications works with, under the write lock. */
interface Action {
  readonly tables: Tables;
  readonly flows: readonly Flow[];
  readonly head: Commit;
  readonly now: Date;
  audit(action: AuditEvent['action'], subject: string | number, detail: string): Promise<void>;
  /** Must be called before the present state of a flow is fixed or opened. */
  holdOutdatedValues(label: string): Promise<void>;
}

/**
 * Sets how a flow is published. `scheduled` keeps its later commits back. `immediate` opens all that is unpublished, as
 * one vintage, and so supersedes the coming publications. If the flow has the mode already, nothing happens.
 */
export function setPublicationMode(
  gateway: Gateway,
  caller: Caller,
  flowName: string,
  mode: PublicationMode,
): Promise<FlowMode> {
  requireCompiler(caller, 'set how a flow is published');
  return act(gateway, caller, async (action) => {
    const { tables, flows, head, now } = action;
    const { publications } = tables;
    const { label } = findFlow(flows, parseFlowReference(flowName));
    const result = { flow: referenceOf(label, flows), mode };
    if ((await readMode(tables, label)) === mode) return result;
    await action.audit('publication-mode-set', label, mode);
    if (mode === 'scheduled') await publications.startSpan(label, head);
    else {
      await action.holdOutdatedValues(label);
      await publications.endSpan(label, await tables.ledger.commitWithoutData(head, now));
    }
    for (const { id } of await publications.list({ flow: label, status: 'coming' })) {
      await publications.setStatus({ id, status: 'superseded' });
      await action.audit('publication-superseded', id, label);
    }
    return result;
  });
}

/** Fixes a scheduled flow as it stands, and opens that state at `at`, or else at once. */
export function addPublication(
  gateway: Gateway,
  caller: Caller,
  flowName: string,
  at?: Date,
): Promise<PublicationEntry> {
  requireCompiler(caller, 'add a publication');
  // The time is checked before the wait for the write lock, which is not the caller's fault.
  if (at && at.getTime() < gateway.clock().getTime() - MAX_MS_AGO)
    throw new GatewayError(
      'invalid',
      `The time ${at.toISOString()} has passed. Give a later one, or leave it out to publish at once.`,
    );
  return act(gateway, caller, async (action) => {
    const { tables, flows, head, now } = action;
    const { label } = findFlow(flows, parseFlowReference(flowName));
    const reference = referenceOf(label, flows);
    if ((await readMode(tables, label)) === 'immediate')
      throw new GatewayError(
        'conflict',
        `${reference} is immediate, so its data are public. Run "publications mode ${reference} scheduled" first.`,
      );
    const opensAt = at && at > now ? at : now;
    const added = { flow: label, commitId: head.id, opensAt, addedAt: now, addedBy: actorOf(caller) };
    await action.holdOutdatedValues(label);
    const id = await tables.publications.add(added);
    await action.audit('publication-added', id, `${label} at ${opensAt.toISOString()}`);
    await tables.publications.recordOpenings(now);
    return describePublication(await findPublication(tables, id), flows);
  });
}

/** Cancels a coming publication. If it is cancelled already, nothing happens. */
export function cancelPublication(gateway: Gateway, caller: Caller, id: number): Promise<PublicationEntry> {
  requireCompiler(caller, 'cancel a publication');
  return act(gateway, caller, async (action) => {
    const { tables, flows } = action;
    const publication = await findPublication(tables, id);
    const { status, opening, flow } = publication;
    if (opening)
      throw new GatewayError(
        'conflict',
        `Publication ${id} opened at ${opening.time.toISOString()}, and cannot be taken back. Add a new one.`,
      );
    if (status === 'superseded')
      throw new GatewayError('conflict', `Publication ${id} will not open, as a later state of its flow is public.`);
    if (status === 'coming') {
      await tables.publications.setStatus({ id, status: 'cancelled' });
      await action.audit('publication-cancelled', id, flow);
    }
    return describePublication({ ...publication, status: 'cancelled' }, flows);
  });
}

/** Lists the modes and the publications of all flows, or of one. */
export async function listPublications(gateway: Gateway, caller: Caller, flowName?: string): Promise<PublicationList> {
  requireCompiler(caller, 'list publications; the coming ones are at /api/publications/calendar');
  const snapshot = await takeReadingSnapshot(gateway);
  const { catalogue, commit, timeline } = snapshot;
  const { ledger } = gateway.store.read;
  const only = flowName === undefined ? undefined : findFlow(catalogue.flows, parseFlowReference(flowName));
  const flows: PublicationList['flows'][number][] = [];
  for (const { label, identity } of only ? [only] : catalogue.flows) {
    const mode = timeline.modeOf(label);
    const published = timeline.publishedCommit(label, latestCommit(snapshot).id);
    const lastSentUpTo = async (commitId: number): Promise<number | undefined> =>
      (await ledger.lastCommitTimeOf(identity.id, commitId))?.getTime();
    const hasUnpublished = mode === 'scheduled' && (await lastSentUpTo(commit.id)) !== (await lastSentUpTo(published));
    flows.push({ flow: referenceOf(label, catalogue.flows), mode, hasUnpublished });
  }
  const publications = timeline.publications
    .filter(({ flow }) => !only || flow === only.label)
    .map((publication) => describePublication(publication, catalogue.flows));
  return { flows, publications: publications.reverse() };
}

/** Returns a flow's id if no other flow has it, and otherwise `AGENCY,ID,VERSION`. A deleted flow keeps its label. */
export function referenceOf(label: string, flows: readonly Flow[]): string {
  const identity = flows.find((flow) => flow.label === label)?.identity;
  if (!identity) return label;
  const { agency, id, version } = identity;
  return flows.filter((flow) => flow.identity.id === id).length > 1 ? `${agency},${id},${version}` : id;
}

/** Runs an action under the write lock, after the openings that are due, so that it never undoes one of them. */
function act<T>(gateway: Gateway, caller: Caller, work: (action: Action) => Promise<T>): Promise<T> {
  return gateway.store.write(async (tables) => {
    const now = gateway.clock();
    await tables.publications.recordOpenings(now);
    const { catalogue, commit } = await gateway.snapshot(tables);
    const { derivations } = gateway.commitEnvironment(catalogue);
    return work({
      tables,
      flows: catalogue.flows,
      head: commit,
      now,
      audit: (action, subject, detail) =>
        tables.audit.add({ at: now, actor: actorOf(caller), action, subject: String(subject), detail }),
      holdOutdatedValues: (inputFlow) =>
        holdOutdatedValues(tables, { inputFlow, headId: commit.id, flows: catalogue.flows, derivations }),
    });
  });
}

async function readMode({ publications }: Tables, label: string): Promise<PublicationMode> {
  return (await publications.spans(label)).some(({ end }) => !end) ? 'scheduled' : 'immediate';
}

async function findPublication({ publications }: Tables, id: number): Promise<Publication> {
  const publication = (await publications.list()).find((candidate) => candidate.id === id);
  if (publication) return publication;
  throw new GatewayError('not-found', `There is no publication ${id}. "publications list" shows them.`);
}

function describePublication(publication: Publication, flows: readonly Flow[]): PublicationEntry {
  const { id, flow, status, opensAt, opening, addedAt, addedBy } = publication;
  const at = (opening?.time ?? opensAt).toISOString();
  return { id, flow: referenceOf(flow, flows), status, at, addedAt: addedAt.toISOString(), addedBy };
}
