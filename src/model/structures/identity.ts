/** What names an artefact for good. */
export interface Identity {
  readonly agency: string;
  readonly id: string;
  readonly version: string;
}

/** A mention of an artefact, which may leave its agency and its version open. */
export interface Reference {
  readonly agency?: string;
  readonly id: string;
  readonly version?: string;
}

/** The standard's IDType, which codes have. */
export const ID = /^[A-Za-z0-9_@$-]+$/;
/** The standard's NCNameIDType, which components have. */
export const COMPONENT_ID = /^[A-Za-z][A-Za-z0-9_-]*$/;
export const AGENCY_ID = /^[A-Za-z][A-Za-z0-9_-]*(\.[A-Za-z][A-Za-z0-9_-]*)*$/;
export const VERSION = /^\d+(\.\d+)*$/;

/** `AGENCY:ID(VERSION)`, without the parts that a reference leaves open. */
export function formatReference({ agency, id, version }: Reference): string {
  return `${agency ? `${agency}:` : ''}${id}${version ? `(${version})` : ''}`;
}

/** Reads `ID`, `AGENCY:ID(VERSION)` or REST's `AGENCY,ID,VERSION`, where `all` and `latest` leave a part open. */
export function parseReference(text: string): Reference | undefined {
  const match =
    /^(?:([^:,()]+):)?([^:,()]+)(?:\(([^()]+)\))?$/.exec(text) ?? /^([^,]+),([^,]+)(?:,([^,]+))?$/.exec(text);
  if (!match) return undefined;
  const [, agency = 'all', id = '', version = 'latest'] = match;
  if (!ID.test(id) || !AGENCY_ID.test(agency) || !/^(latest|all|\d+(\.\d+)*)$/.test(version)) return undefined;
  return { agency: agency === 'all' ? undefined : agency, id, version: VERSION.test(version) ? version : undefined };
}

/** Whether a reference can mean this artefact. */
export function refersTo(reference: Reference, { agency, id, version }: Identity): boolean {
  return reference.id === id && (reference.agency ?? agency) === agency && (reference.version ?? version) === version;
}
