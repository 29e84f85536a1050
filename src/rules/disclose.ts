import { Attributes, perAttributes } from '../model/attributes.js';
import { AVAILABILITY, OBS_STATUS, Secrecy, secrecyOf, STATUS } from '../model/flags.js';
import type { Flow } from '../model/flow.js';
import type { Key } from '../model/key.js';
import type { Disclosed } from '../model/message.js';
import { isGranted, type Reader } from '../model/reader.js';
import type { Series } from '../model/series.js';
import type { Structure } from '../model/structure.js';
import { MISSING } from '../model/value.js';

/** A series as a reader may see it: with hidden observations masked, or not at all. The one way out of the store. */
export function disclose(series: Series, flow: Flow, reader: Reader): Disclosed<Series> | undefined {
  const { structure } = flow;
  const clearance = clearanceOf(reader, flow, series.key);
  if (clearance === Secrecy.owners) return series as Disclosed<Series>;
  if (secrecyOf(AVAILABILITY, series.attributes.get(AVAILABILITY)) > clearance) return undefined;

  const allHidden = structure.secrecyOf(series.attributes) > clearance;
  const maskOf = perAttributes((attributes: Attributes) =>
    allHidden || structure.secrecyOf(attributes) > clearance ? masked(structure, attributes) : undefined,
  );
  const observations = series.observations.map((observation) => {
    const mask = maskOf(observation.attributes);
    return mask ? { period: observation.period, value: MISSING, attributes: mask } : observation;
  });
  return { ...series, observations } as Series as Disclosed<Series>;
}

/** The status of a masked observation, where the DSD can express it. */
export function suppressedStatus(structure: Structure): string | undefined {
  const status = structure.attribute(OBS_STATUS);
  return status && !status.level && (status.codes?.has(STATUS.suppressed) ?? true) ? STATUS.suppressed : undefined;
}

function clearanceOf(reader: Reader, flow: Flow, key: Key): Secrecy {
  if (reader.role === 'public') return Secrecy.public;
  if (reader.role === 'compiler') return Secrecy.owners;
  const area = flow.structure.areaOf(key);
  const owns =
    reader.role === 'reporter' && (area === undefined ? isGranted(reader, flow) : reader.areas.includes(area));
  return owns ? Secrecy.owners : Secrecy.tokenHolders;
}

function masked(structure: Structure, attributes: Attributes): Attributes {
  const flags = attributes.filter((id) => structure.flags.includes(id));
  const status = suppressedStatus(structure);
  return status ? flags.set(OBS_STATUS, status) : flags;
}
