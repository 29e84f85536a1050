import type { TemplateRow } from '../../formats/xlsx/template.js';
import { checkMayTransmit, isGranted, type Caller } from '../../model/access/caller.js';
import { Attributes } from '../../model/data/attributes.js';
import { OBS_CONF_FREE, UNIT_IDS } from '../../model/data/flags.js';
import { Key } from '../../model/data/key.js';
import type { Period } from '../../model/data/period.js';
import type { Series } from '../../model/data/series.js';
import { GatewayError } from '../../model/errors.js';
import type { Flow } from '../../model/families/flow.js';
import { toPrintable } from '../../model/text.js';
import { selectTemplateSeries } from '../../rules/reporting/report-status.js';
import { buildDefaults } from '../../rules/revisions/defaults.js';
import { findFamilyFlow } from '../../rules/validation/find-flow.js';
import type { Gateway } from '../gateway.js';
import { readInBatches, StoredSeries } from '../series/stored-series.js';
import { currentPeriodsOf, readReportingContext } from './context.js';
import { seriesStatusByArea } from './series-status.js';

/** Says which report a template is for. */
export interface TemplateQuery {
  readonly flow: string;
  /** The default is the latest period that has ended, for each frequency of the flow. */
  readonly period?: Period;
  /** The default is the caller's own reference areas. */
  readonly areas?: readonly string[];
}

/**
 * Builds the rows of a template that a reporter fills in and sends: one row, without a value, for each observation that
 * is expected of the areas. Throws if no series is expected.
 */
export async function buildTemplate(
  gateway: Gateway,
  caller: Caller,
  query: TemplateQuery,
): Promise<{ flow: Flow; rows: TemplateRow[] }> {
  checkMayTransmit(caller);
  const { catalogue, commit } = await gateway.snapshot();
  const flow = findFamilyFlow(catalogue.flows, query.flow);
  const areas = query.areas ?? caller.areas;
  if (areas.length === 0 && flow.structure.areaIndex !== undefined)
    throw new GatewayError('invalid', 'A template is for a reference area. Give "area".');
  if (caller.role === 'reporter' && !(isGranted(caller, flow) && areas.every((area) => caller.areas.includes(area))))
    throw new GatewayError('forbidden', `${caller.name} gets templates for its own flows and areas only.`);
  const context = await readReportingContext(gateway, commit);
  const periods = query.period ? [query.period] : currentPeriodsOf(context, flow);
  const stored = new StoredSeries(gateway.store.read, flow, commit);
  const rows: TemplateRow[] = [];
  for (const period of periods) {
    if (!context.calendar.deadlineOf(flow, period)) continue;
    const byArea = await seriesStatusByArea(context, areas, flow, period);
    const keys = [...byArea.values()].flatMap(selectTemplateSeries).map(({ key }) => key);
    const attributesByKey = new Map<string, Attributes>();
    for await (const batch of readInBatches(keys, (batchKeys) => stored.readCurrent(batchKeys)))
      for (const series of batch) attributesByKey.set(series.key.text, carryOverAttributes(series, flow, period));
    for (const key of keys.map((text) => Key.parse(text)))
      rows.push({ key, period, attributes: attributesByKey.get(key.text) ?? defaultUnitOf(flow, key) });
  }
  if (rows.length > 0) return { flow, rows };
  const periodNames = periods.map(({ text }) => text).join(' or ');
  const report = `${toPrintable(areas.join(', '))} in ${flow.identity.id} for ${periodNames}`;
  throw new GatewayError(
    'not-found',
    `No series are expected of ${report}: none was reported for an earlier period, and a compiler has listed none.`,
  );
}

/**
 * Returns the attributes that a stored series' row starts with: its unit, and the confidentiality flag of its latest
 * observation up to the period, unless that flag is free. A value that is sent without OBS_CONF is free, so a template
 * without the flag would make it easy to publish a confidential series by mistake.
 */
function carryOverAttributes({ attributes, observations }: Series, { structure }: Flow, period: Period): Attributes {
  const latest = observations.findLast((observation) => !period.isBefore(observation.period));
  const flags = structure
    .withoutEmbargoState(latest?.attributes ?? Attributes.none)
    .filter((id, code) => structure.confidentialityIds.includes(id) && code !== OBS_CONF_FREE);
  return attributes.filter((id) => UNIT_IDS.includes(id)).with(flags);
}

/** Returns the UNIT and UNIT_MULT that the family file gives a series that has not been sent yet. */
function defaultUnitOf(flow: Flow, seriesKey: Key): Attributes {
  return [seriesKey, ...flow.structure.partialKeysOf(seriesKey)]
    .reduce((all, key) => all.with(buildDefaults(flow, key)), Attributes.none)
    .filter((id) => UNIT_IDS.includes(id));
}
