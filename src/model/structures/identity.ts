/** The agency, id and version that identify an artefact exactly. */
export interface Identity {
  readonly agency: string;
  readonly id: string;
  readonly version: string;
}

/** A reference to an artefact, which may leave the agency and the version open. */
export interface Reference {
  readonly agency?: string;
  readonly id: string;
  readonly version?: string;
}

/** Matches the SDMX type IDType, which the ids of codes must have. */
export const ID_PATTERN = /^[A-Za-z0-9_@$-]+$/;
/** Matches the SDMX type NCNameIDType, which the ids of dimensions and attributes must have. */
export const COMPONENT_ID_PATTERN = /^[A-Za-z][A-Za-z0-9_-]*$/;
/** Matches the id of an agency. A sub-agency follows its parent after a dot. */
export const AGENCY_ID_PATTERN = /^[A-Za-z][A-Za-z0-9_-]*(\.[A-Za-z][A-Za-z0-9_-]*)*$/;
/** Matches a version that consists of numbers and dots, such as `1.0`. */
export const VERSION_PATTERN = /^\d+(\.\d+)*$/;

/** Writes a reference as `AGENCY:ID(VERSION)`, without the parts that it leaves open. */
export function formatReference({ agency, id, version }: Reference): string {
  return `${agency ? `${agency}:` : ''}${id}${version ? `(${version})` : ''}`;
}

/**
 * Parses an id, `AGENCY:ID(VERSION)` or the REST form `AGENCY,ID,VERSION`. The agency `all` and the versions `all` and
 * `latest` leave that part open. Returns undefined if the text is not a reference.
 */
export function parseReference(text: string): Reference | undefined {
  const match =
    /^(?:([^:,()]+):)?([^:,()]+)(?:\(([^()]+)\))?$/.exec(text) ?? /^([^,]+),([^,]+)(?:,([^,]+))?$/.exec(text);
  if (!match) return undefined;
  const [, agency = 'all', id = '', version = 'latest'] = match;
  if (!ID_PATTERN.test(id) || !AGENCY_ID_PATTERN.test(agency) || !/^(latest|all|\d+(\.\d+)*)$/.test(version))
    return undefined;
  return {
    agency: agency === 'all' ? undefined : agency,
    id,
    version: VERSION_PATTERN.test(version) ? version : undefined,
  };
}

/** Whether a reference matches an artefact's identity. A part that the reference leaves open matches anything. */
export function refersTo(reference: Reference, { agency, id, version }: Identity): boolean {
  return reference.id === id && (reference.agency ?? agency) === agency && (reference.version ?? version) === version;
}
