/*
 * Tells which of the values that a caller gets are hidden from consumers, for the audit trail. The served flags cannot
 * tell, because a query may leave attributes out, and a past vintage may be hidden only by today's flag. So the periods
 * are noted on the series when it is disclosed, and the note stays on it through filters, sorting and paging.
 *
 * Example: a compiler asks for a series whose March is flagged C. The note says March. With `lastNObservations=1` only
 * April is left of the series, so the answer has no confidential value.
 */

import { callerWithRole } from '../../model/access/caller.js';
import { Confidentiality, OBS_PRE_BREAK } from '../../model/data/flags.js';
import type { Observation, Series } from '../../model/data/series.js';
import type { Flow } from '../../model/families/flow.js';
import type { Disclosed } from '../../model/queries/message.js';
import { clearanceOf, disclose, type CurrentFlags } from './disclose.js';

const CONSUMER = callerWithRole('consumer');

/** The key of the note. It is a symbol so that spreading a series copies it, while no writer can print it. */
const CONFIDENTIAL_PERIODS = Symbol('confidential periods');

type NotedSeries = Series & { readonly [CONFIDENTIAL_PERIODS]?: ReadonlySet<number> };

/** Does what `disclose` does. For a caller with an account, it also notes the values that consumers do not get. */
export const discloseAndNote: typeof disclose = (series, flow, caller, ...rest) => {
  const shown = disclose(series, flow, caller, ...rest);
  if (!shown || caller.accountId === undefined) return shown;
  if (clearanceOf(caller, flow, series.key) < Confidentiality.confidential) return shown;
  return addNote(shown, disclose(series, flow, CONSUMER, ...rest));
};

/**
 * Adds to the note of a series that has got more observations since it was disclosed, going by the flags it is served
 * with.
 */
export function noteServedFlags(shown: Disclosed<Series>, flow: Flow, currentFlags: CurrentFlags): Disclosed<Series> {
  return addNote(shown, disclose(shown, flow, CONSUMER, currentFlags));
}

/** Whether what is left of a series from `discloseAndNote` has a value that is hidden from consumers. */
export function hasConfidentialValue(series: NotedSeries): boolean {
  const periodIds = series[CONFIDENTIAL_PERIODS];
  if (!periodIds) return false;
  return series.observations.some((observation) => periodIds.has(observation.period.id) && hasValue(observation));
}

function addNote(shown: Disclosed<NotedSeries>, ofConsumers: Series | undefined): Disclosed<NotedSeries> {
  if (ofConsumers?.observations === shown.observations) return shown;
  const periodIds = new Set(shown.observations.filter(hasValue).map(({ period }) => period.id));
  for (const observation of ofConsumers?.observations ?? [])
    if (hasValue(observation)) periodIds.delete(observation.period.id);
  for (const id of shown[CONFIDENTIAL_PERIODS] ?? []) periodIds.add(id);
  return periodIds.size === 0 ? shown : { ...shown, [CONFIDENTIAL_PERIODS]: periodIds };
}

/** OBS_PRE_BREAK is a value too, and a query can ask for it alone. */
function hasValue({ value, attributes }: Observation): boolean {
  return Number.isFinite(value) || attributes.has(OBS_PRE_BREAK);
}
