import type { TemplateRow } from '../../formats/xlsx/template.js';
import { Attributes } from '../../model/data/attributes.js';
import { GatewayError } from '../../model/errors.js';
import { FREE, UNIT_IDS } from '../../model/data/flags.js';
import type { Flow } from '../../model/families/flow.js';
import { Key } from '../../model/data/key.js';
import type { Period } from '../../model/data/period.js';
import { checkMayTransmit, isGranted, type Caller } from '../../model/access/caller.js';
import type { Series } from '../../model/data/series.js';
import { printable } from '../../model/text.js';
import { recentPeriodsAt } from '../../rules/revisions/classify.js';
import { defaultsOf } from '../../rules/revisions/defaults.js';
import { templateSeries } from '../../rules/reporting/report-status.js';
import { readCalendar } from './calendar.js';
import type { Gateway } from '../gateway.js';
import { familyFlow } from '../../rules/validation/find-flow.js';
import { seriesStatusByArea } from './series-status.js';
import { inBatches, StoredSeries } from '../series/stored-series.js';

export interface TemplateQuery {
  readonly flow: string;
  /** Without it, the latest period that has ended, of each frequency. */
  readonly period?: Period;
  /** Without them, the reporter's own. */
  readonly areas?: readonly string[];
}

/** The observations that are expected of some areas. */
export async function buildTemplate(
  gateway: Gateway,
  caller: Caller,
  query: TemplateQuery,
): Promise<{ flow: Flow; blanks: TemplateRow[] }> {
  checkMayTransmit(caller);
  const { catalogue, commit } = await gateway.snapshot();
  const flow = familyFlow(catalogue.flows, query.flow);
  const areas = query.areas ?? caller.areas;
  if (areas.length === 0 && flow.structure.areaIndex !== undefined)
    throw new GatewayError('invalid', 'A template is for a reference area. Give "area".');
  if (caller.role === 'reporter' && !(isGranted(caller, flow) && areas.every((area) => caller.areas.includes(area))))
    throw new GatewayError('forbidden', `${caller.name} gets templates for its own flows and areas only.`);
  const moment = { gateway, commit, now: gateway.clock(), calendar: await readCalendar(gateway.store.read) };
  const periods = query.period
    ? [query.period]
    : moment.calendar.frequenciesOf(flow).map((frequency) => recentPeriodsAt(moment.now)(frequency).current);
  const stored = new StoredSeries(gateway.store.read, flow, commit);
  const blanks: TemplateRow[] = [];
  for (const period of periods.filter((one) => moment.calendar.deadlineOf(flow, one))) {
    const byArea = await seriesStatusByArea(moment, areas, flow, period);
    const keys = [...byArea.values()].flatMap(templateSeries).map(({ key }) => key);
    const known = new Map<string, Attributes>();
    for await (const batch of inBatches(keys, (some) => stored.current(some)))
      for (const series of batch) known.set(series.key.text, carriedOver(series, flow, period));
    for (const key of keys.map((text) => Key.parse(text)))
      blanks.push({ key, period, attributes: known.get(key.text) ?? defaultUnitOf(flow, key) });
  }
  if (blanks.length > 0) return { flow, blanks };
  const asked = `${printable(areas.join(', '))} in ${flow.identity.id} for ${periods.map(({ text }) => text).join(' or ')}`;
  throw new GatewayError(
    'not-found',
    `No series are expected of ${asked}: none was reported for an earlier period, and a compiler has listed none.`,
  );
}

/** A value sent without its flag is free, so a template must not make it easy to forget one. */
function carriedOver({ attributes, observations }: Series, { structure }: Flow, period: Period): Attributes {
  const last =
    observations.findLast((observation) => !period.isBefore(observation.period))?.attributes ?? Attributes.none;
  return attributes
    .filter((id) => UNIT_IDS.includes(id))
    .with(last.filter((id, code) => structure.flags.includes(id) && code !== FREE));
}

function defaultUnitOf(flow: Flow, key: Key): Attributes {
  return [key, ...flow.structure.partialKeysOf(key)]
    .reduce((all, one) => all.with(defaultsOf(flow, one)), Attributes.none)
    .filter((id) => UNIT_IDS.includes(id));
}
