import type { VNode } from 'preact';
import { findComponent, type ComponentValue, type ParsedObservation } from './message.js';

/** The markers for observations that are not normal values. A chart draws the `sign`, and a table the `letter`. */
export const STATUS_MARKERS = {
  provisional: { sign: '○', letter: 'p', name: 'Provisional' },
  estimated: { sign: '◇', letter: 'e', name: 'Estimated' },
  break: { sign: '▲', letter: 'b', name: 'Break in the series' },
  missing: { sign: '×', letter: 'm', name: 'Missing' },
  masked: { sign: '❙', letter: 'c', name: 'Confidential, and masked for you' },
};

/** The name of a status marker, such as `provisional`. */
export type StatusMarker = keyof typeof STATUS_MARKERS;

/** The marker for each OBS_STATUS of an observation that has a value. */
const MARKER_BY_STATUS: Readonly<Record<string, StatusMarker>> = { P: 'provisional', E: 'estimated', B: 'break' };

/** Returns an observation's confidentiality flag (OBS_CONF or its equivalent), unless that is absent or free (`F`). */
export function restrictionOf({ attributes }: ParsedObservation): ComponentValue | undefined {
  return attributes.find(({ id, code }) => /^(OBS_CONF|CONF_STATUS(_OBS)?)$/.test(id) && code !== 'F');
}

/**
 * Returns an observation's marker, or undefined for a normal value. An observation without a value is masked if its
 * OBS_STATUS is `Q`. It also counts as masked if it has no status and is not free, because the gateway sends no status
 * where the codelist lacks `Q`.
 */
export function markerOf(observation: ParsedObservation): StatusMarker | undefined {
  const status = findComponent(observation.attributes, 'OBS_STATUS')?.code;
  if (observation.value !== null) return MARKER_BY_STATUS[status ?? ''];
  return status === 'Q' || (!status && restrictionOf(observation)) ? 'masked' : 'missing';
}

/** A legend that explains the markers which occur among the observations. */
export function MarkerLegend({ observations }: { observations: readonly ParsedObservation[] }): VNode | null {
  const used = new Set(observations.map(markerOf));
  const shown = Object.entries(STATUS_MARKERS).filter(([marker]) => used.has(marker as StatusMarker));
  return shown.length === 0 ? null : (
    <ul class="legend muted" aria-label="Marks">
      {shown.map(([, { sign, letter, name }]) => (
        <li>
          <span aria-hidden="true">{sign}</span> {name} ({letter})
        </li>
      ))}
    </ul>
  );
}
