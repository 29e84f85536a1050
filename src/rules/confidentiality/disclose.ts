import { Attributes, perAttributes } from '../../model/data/attributes.js';
import { AVAILABILITY, FLAGS, OBS_STATUS, Secrecy, secrecyOf, STATUS } from '../../model/data/flags.js';
import type { Flow } from '../../model/families/flow.js';
import type { Key } from '../../model/data/key.js';
import type { Disclosed } from '../../model/queries/message.js';
import type { Period } from '../../model/data/period.js';
import type { Seal } from '../../model/vintages/provenance.js';
import { isGranted, type Reader } from '../../model/access/caller.js';
import type { Observation, Series } from '../../model/data/series.js';
import type { Structure } from '../../model/structures/structure.js';
import { MISSING } from '../../model/data/value.js';

/** What decides now who sees a series. */
export interface Latest {
  readonly key: Key;
  readonly attributes: Attributes;
  /** The attributes that an observation has or, if it has been deleted, its last flag. */
  attributesAt(period: Period): Attributes | undefined;
  readonly seals?: readonly Seal[];
}

/** What decides who sees the vintage that a series had at a commit. */
export function latestFor(latest: Latest, commitId: number, structure: Structure): Latest {
  if (!latest.seals?.length) return latest;
  const sealed = new Map<number, Secrecy>();
  for (const [period, since, secrecy] of latest.seals)
    if (commitId < since && secrecy > (sealed.get(period) ?? 0)) sealed.set(period, secrecy);
  const attributesAt = (period: Period): Attributes | undefined => {
    const [own, secrecy] = [latest.attributesAt(period), sealed.get(period.id)];
    return own && secrecy && secrecy > structure.secrecyOf(own) ? own.set(structure.flags[0]!, FLAGS[secrecy]) : own;
  };
  return { ...latest, attributesAt };
}

/**
 * A series as a reader may see it: with hidden observations masked, or not at all. The one way out of the store.
 * For an old vintage, `latest` must be given: it is shown only where both its own flags and the latest ones allow.
 */
export function disclose(series: Series, flow: Flow, reader: Reader, latest?: Latest): Disclosed<Series> | undefined {
  const { structure } = flow;
  const clearance = clearanceOf(reader, flow, series.key);
  if (clearance === Secrecy.owners) return series as Disclosed<Series>;
  if (!isAvailable((latest ?? series).attributes, clearance)) return undefined;

  const hides = perAttributes((attributes) => structure.secrecyOf(attributes) > clearance);
  const allHidden = hides(series.attributes) || (latest !== undefined && hides(latest.attributes));
  const isHidden = ({ period, attributes }: Observation): boolean => {
    if (allHidden || hides(attributes)) return true;
    const now = latest?.attributesAt(period);
    return now !== undefined && hides(now);
  };
  if (!series.observations.some(isHidden)) return series as Disclosed<Series>;
  const maskOf = perAttributes((attributes) => masked(structure, attributes));
  const observations = series.observations.map((observation) =>
    isHidden(observation)
      ? { period: observation.period, value: MISSING, attributes: maskOf(observation.attributes) }
      : observation,
  );
  return { ...series, observations } as Series as Disclosed<Series>;
}

/** All that a reader is told of a series that it could see and no longer may: its key, to delete it by. */
export function withdrawn(key: Key): Disclosed<Series> {
  return { key, attributes: Attributes.none, observations: [] } as Series as Disclosed<Series>;
}

export function clearanceOf(reader: Reader, flow: Flow, key: Key): Secrecy {
  if (reader.role === 'public') return Secrecy.public;
  if (reader.role === 'compiler') return Secrecy.owners;
  const area = flow.structure.areaOf(key);
  const owns =
    reader.role === 'reporter' && (area === undefined ? isGranted(reader, flow) : reader.areas.includes(area));
  return owns ? Secrecy.owners : Secrecy.tokenHolders;
}

/** Whether a series with these attributes exists for a reader with that clearance. */
export function isAvailable(attributes: Attributes, clearance: Secrecy): boolean {
  return secrecyOf(AVAILABILITY, attributes.get(AVAILABILITY)) <= clearance;
}

/** The status of a masked observation, where the DSD can express it. */
export function suppressedStatus(structure: Structure): string | undefined {
  const status = structure.attribute(OBS_STATUS);
  return status && !status.level && (status.codes?.has(STATUS.suppressed) ?? true) ? STATUS.suppressed : undefined;
}

function masked(structure: Structure, attributes: Attributes): Attributes {
  const flags = attributes.filter((id) => structure.flags.includes(id));
  const status = suppressedStatus(structure);
  return status ? flags.set(OBS_STATUS, status) : flags;
}
