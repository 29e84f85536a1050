/*
 * Says who reads a flow as it stands, and who reads it as published. For example, the German reporter gets M.DE as it
 * stands and M.FR as published. A reporter for the euro area gets a derived M.U2 as published too, because that total
 * would tell of the members' unpublished values.
 */

import type { Caller } from '../../model/access/caller.js';
import { Confidentiality } from '../../model/data/flags.js';
import { Key } from '../../model/data/key.js';
import { findDerivation } from '../../model/families/derivation.js';
import type { Flow } from '../../model/families/flow.js';
import { clearanceOf } from '../confidentiality/disclose.js';
import { methodFor } from '../derive/method-for.js';
import type { KeySelection } from '../query/key-selection.js';
import type { Timeline } from './timeline.js';

/** Whether a caller gets the whole of a flow as it is stored. */
export function readsAllLive({ role, early }: Caller, { label }: Flow, timeline: Timeline): boolean {
  return role === 'compiler' || early === true || !timeline.hasKeptBackCommits(label);
}

/** Whether a series is a reporter's own. */
export function isOwnSeries(caller: Caller, flow: Flow, key: Key): boolean {
  return caller.role === 'reporter' && clearanceOf(caller, flow, key) === Confidentiality.confidential;
}

/**
 * Whether a selection can take in any of a reporter's own series. Without a selection, any series of the flow counts.
 */
export function selectsOwnSeries(caller: Caller, flow: Flow, selection?: KeySelection): boolean {
  const { areaIndex, dimensions } = flow.structure;
  const isOwnArea = (area: string): boolean => isOwnSeries(caller, flow, new Key(dimensions.map(() => area)));
  if (areaIndex === undefined) return isOwnArea('');
  const isSelected = (area: string): boolean =>
    selection?.patterns.some(({ choices }) => choices[areaIndex]?.includes(area) ?? true) ?? true;
  return caller.areas.some((area) => isOwnArea(area) && isSelected(area));
}

/** Whether a series, if it is derived, rests on any series that the caller gets only as published. */
export function restsOnOthers(
  caller: Caller,
  flow: Flow,
  key: Key,
  flows: readonly Flow[],
  timeline: Timeline,
): boolean {
  const derivation = findDerivation(flow.family?.derivations ?? [], key);
  if (!derivation) return false;
  return methodFor(derivation, { flow: flow.label, key }).inputs.some((input) => {
    const inputFlow = flows.find(({ label }) => label === input.flow)!;
    const isKeptBack = timeline.hasKeptBackCommits(input.flow) && !isOwnSeries(caller, inputFlow, input.key);
    return isKeptBack || restsOnOthers(caller, inputFlow, input.key, flows, timeline);
  });
}
