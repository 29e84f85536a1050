import { Attributes, memoizeByAttributes } from '../../model/data/attributes.js';
import {
  AVAILABILITY,
  OBS_CONF_BY_LEVEL,
  OBS_STATUS,
  Confidentiality,
  confidentialityOf,
  STATUS,
} from '../../model/data/flags.js';
import type { Flow } from '../../model/families/flow.js';
import type { Key } from '../../model/data/key.js';
import type { Disclosed } from '../../model/queries/message.js';
import type { Period } from '../../model/data/period.js';
import type { VintageLock } from '../../model/vintages/provenance.js';
import { isGranted, type Caller } from '../../model/access/caller.js';
import type { Observation, Series } from '../../model/data/series.js';
import type { Structure } from '../../model/structures/structure.js';
import { MISSING } from '../../model/data/value.js';

/** What decides now who sees a series. */
export interface CurrentFlags {
  readonly key: Key;
  readonly attributes: Attributes;
  /** The attributes that an observation has or, if it has been deleted, its last flag. */
  attributesAt(period: Period): Attributes | undefined;
  readonly locks?: readonly VintageLock[];
}

/** What decides who sees the vintage that a series had at a commit. */
export function applyVintageLocks(currentFlags: CurrentFlags, commitId: number, structure: Structure): CurrentFlags {
  if (!currentFlags.locks?.length) return currentFlags;
  const sealed = new Map<number, Confidentiality>();
  for (const [period, since, level] of currentFlags.locks)
    if (commitId < since && level > (sealed.get(period) ?? 0)) sealed.set(period, level);
  const attributesAt = (period: Period): Attributes | undefined => {
    const [own, level] = [currentFlags.attributesAt(period), sealed.get(period.id)];
    return own && level && level > structure.confidentialityOf(own)
      ? own.set(structure.flags[0]!, OBS_CONF_BY_LEVEL[level])
      : own;
  };
  return { ...currentFlags, attributesAt };
}

/**
 * A series as a reader may see it: with hidden observations masked, or not at all. The one way out of the store.
 * For an old vintage, `latest` must be given: it is shown only where both its own flags and the latest ones allow.
 */
export function disclose(
  series: Series,
  flow: Flow,
  caller: Caller,
  currentFlags?: CurrentFlags,
): Disclosed<Series> | undefined {
  const { structure } = flow;
  const clearance = clearanceOf(caller, flow, series.key);
  if (clearance === Confidentiality.confidential) return series as Disclosed<Series>;
  if (!isAvailable((currentFlags ?? series).attributes, clearance)) return undefined;

  const hides = memoizeByAttributes((attributes) => structure.confidentialityOf(attributes) > clearance);
  const allHidden = hides(series.attributes) || (currentFlags !== undefined && hides(currentFlags.attributes));
  const isHidden = ({ period, attributes }: Observation): boolean => {
    if (allHidden || hides(attributes)) return true;
    const now = currentFlags?.attributesAt(period);
    return now !== undefined && hides(now);
  };
  if (!series.observations.some(isHidden)) return series as Disclosed<Series>;
  const maskOf = memoizeByAttributes((attributes) => masked(structure, attributes));
  const observations = series.observations.map((observation) =>
    isHidden(observation)
      ? { period: observation.period, value: MISSING, attributes: maskOf(observation.attributes) }
      : observation,
  );
  return { ...series, observations } as Series as Disclosed<Series>;
}

/** All that a reader is told of a series that it could see and no longer may: its key, to delete it by. */
export function keyOnly(key: Key): Disclosed<Series> {
  return { key, attributes: Attributes.none, observations: [] } as Series as Disclosed<Series>;
}

export function clearanceOf(caller: Caller, flow: Flow, key: Key): Confidentiality {
  if (caller.role === 'public') return Confidentiality.free;
  if (caller.role === 'compiler') return Confidentiality.confidential;
  const area = flow.structure.areaOf(key);
  const owns =
    caller.role === 'reporter' && (area === undefined ? isGranted(caller, flow) : caller.areas.includes(area));
  return owns ? Confidentiality.confidential : Confidentiality.restricted;
}

/** Whether a series with these attributes exists for a reader with that clearance. */
export function isAvailable(attributes: Attributes, clearance: Confidentiality): boolean {
  return confidentialityOf(AVAILABILITY, attributes.get(AVAILABILITY)) <= clearance;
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
