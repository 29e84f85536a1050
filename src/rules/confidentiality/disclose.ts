/*
 * The confidentiality filter, which all data pass on their way to a caller. AVAILABILITY decides whether the caller
 * sees a series at all. OBS_CONF, or the DSD's equivalent, decides whether the caller sees an observation's value.
 *
 * Example: a German series has the value 120 with OBS_CONF C. The compiler and the German reporter get 120. Everyone
 * else gets a masked observation: the period, a missing value, OBS_STATUS Q and OBS_CONF C.
 */

import { isGranted, type Caller } from '../../model/access/caller.js';
import { Attributes, memoizeByAttributes } from '../../model/data/attributes.js';
import {
  AVAILABILITY,
  Confidentiality,
  confidentialityOf,
  OBS_CONF_BY_LEVEL,
  OBS_STATUS,
  STATUS,
} from '../../model/data/flags.js';
import type { Key } from '../../model/data/key.js';
import type { Period } from '../../model/data/period.js';
import type { Observation, Series } from '../../model/data/series.js';
import { MISSING } from '../../model/data/value.js';
import type { Flow } from '../../model/families/flow.js';
import type { Disclosed } from '../../model/queries/message.js';
import type { Structure } from '../../model/structures/structure.js';
import type { VintageLock } from '../../model/vintages/provenance.js';

/** The flags that a series has today. They restrict its past vintages too. */
export interface CurrentFlags {
  readonly key: Key;
  readonly attributes: Attributes;
  /** Returns the current attributes of an observation. For a deleted observation, it returns the last flag. */
  attributesAt(period: Period): Attributes | undefined;
  /** For a derived series: the past vintages that stay hidden whatever the current flags say. */
  readonly locks?: readonly VintageLock[];
}

/**
 * Returns the flags to apply to the vintage that a series had at `commitId`. These are the current flags, made stricter
 * in each period that has a lock from a later commit.
 */
export function applyVintageLocks(currentFlags: CurrentFlags, commitId: number, structure: Structure): CurrentFlags {
  if (!currentFlags.locks?.length) return currentFlags;
  const lockedLevels = new Map<number, Confidentiality>();
  for (const [periodId, beforeCommit, level] of currentFlags.locks)
    if (commitId < beforeCommit && level > (lockedLevels.get(periodId) ?? 0)) lockedLevels.set(periodId, level);
  const attributesAt = (period: Period): Attributes | undefined => {
    const own = currentFlags.attributesAt(period);
    const level = lockedLevels.get(period.id);
    return own && level && level > structure.confidentialityOf(own)
      ? own.set(structure.confidentialityIds[0]!, OBS_CONF_BY_LEVEL[level])
      : own;
  };
  return { ...currentFlags, attributesAt };
}

/**
 * Returns a series with the observations masked that the caller may not see, or undefined if the series itself is
 * hidden. For a past vintage, `currentFlags` must be given: a value is shown only if its own flags and the current ones
 * allow it.
 */
export function disclose(
  series: Series,
  flow: Flow,
  caller: Caller,
  currentFlags?: CurrentFlags,
): Disclosed<Series> | undefined {
  const { structure } = flow;
  const clearance = clearanceOf(caller, flow, series.key);
  if (clearance === Confidentiality.confidential) return withMarksAsFlags(series, structure);
  if (!isAvailable((currentFlags ?? series).attributes, clearance)) return undefined;

  const isAboveClearance = memoizeByAttributes((attributes) => structure.confidentialityOf(attributes) > clearance);
  const isAllHidden =
    isAboveClearance(series.attributes) || (currentFlags !== undefined && isAboveClearance(currentFlags.attributes));
  const isHidden = ({ period, attributes }: Observation): boolean => {
    if (isAllHidden || isAboveClearance(attributes)) return true;
    const current = currentFlags?.attributesAt(period);
    return current !== undefined && isAboveClearance(current);
  };
  if (!series.observations.some(isHidden)) return withMarksAsFlags(series, structure);
  const maskOf = memoizeByAttributes((attributes) => maskAttributes(structure, attributes));
  const observations = series.observations.map((observation) =>
    isHidden(observation)
      ? { period: observation.period, value: MISSING, attributes: maskOf(observation.attributes) }
      : observation,
  );
  return withMarksAsFlags({ ...series, observations }, structure);
}

/**
 * Shows each secondary mark as the flag D or N, and each embargo as E. This is the last step for every served series.
 */
function withMarksAsFlags(series: Series, structure: Structure): Disclosed<Series> {
  let checked: Attributes | undefined;
  const seriesAttributes = structure.withoutEmbargoState(series.attributes);
  let differs = seriesAttributes !== series.attributes;
  // Neighbouring observations mostly share their attributes, so few of them need a look.
  for (const { attributes } of series.observations) {
    if (attributes === checked) continue;
    checked = attributes;
    differs ||= structure.withMarkAsFlag(attributes) !== attributes;
  }
  if (!differs) return series as Disclosed<Series>;
  const served = memoizeByAttributes((attributes) => structure.withMarkAsFlag(attributes));
  const observations = series.observations.map(({ period, value, attributes }) => ({
    period,
    value,
    attributes: served(attributes),
  }));
  return { ...series, attributes: seriesAttributes, observations } as Series as Disclosed<Series>;
}

/** Returns a series that has only its key. That is all a delta may say of a series that has become hidden. */
export function keyOnly(key: Key): Disclosed<Series> {
  return { key, attributes: Attributes.none, observations: [] } as Series as Disclosed<Series>;
}

/**
 * Returns the strictest confidentiality level that a caller may see in a series. A reporter sees everything in its own
 * reference areas, but if its account names flows, then only in those. If the DSD has no REF_AREA, it sees everything
 * in a flow that it may send to.
 */
export function clearanceOf(caller: Caller, flow: Flow, key: Key): Confidentiality {
  if (caller.role === 'public') return Confidentiality.free;
  if (caller.role === 'compiler') return Confidentiality.confidential;
  const area = flow.structure.areaOf(key);
  if (caller.role !== 'reporter' || (area !== undefined && !caller.areas.includes(area)))
    return Confidentiality.restricted;
  const isOwner = (area !== undefined && caller.flows.length === 0) || isGranted(caller, flow);
  return isOwner ? Confidentiality.confidential : Confidentiality.restricted;
}

/** Returns whether the AVAILABILITY among a series' attributes lets a caller with this clearance see the series. */
export function isAvailable(attributes: Attributes, clearance: Confidentiality): boolean {
  return confidentialityOf(AVAILABILITY, attributes.get(AVAILABILITY)) <= clearance;
}

/** Returns the OBS_STATUS of a masked observation, which is Q. Returns undefined if the DSD does not allow that. */
export function suppressedStatus(structure: Structure): string | undefined {
  const status = structure.attribute(OBS_STATUS);
  return status && !status.level && (status.codes?.has(STATUS.suppressed) ?? true) ? STATUS.suppressed : undefined;
}

/** Returns the attributes of a masked observation: its confidentiality flags, and OBS_STATUS Q if the DSD allows. */
function maskAttributes(structure: Structure, attributes: Attributes): Attributes {
  const flags = structure.withMarkAsFlag(attributes).filter((id) => structure.confidentialityIds.includes(id));
  const status = suppressedStatus(structure);
  return status ? flags.set(OBS_STATUS, status) : flags;
}
