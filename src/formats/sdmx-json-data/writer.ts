import type { Flow } from '../../model/families/flow.js';
import { hasCompleteObservations } from '../../model/queries/message.js';
import { writeSeriesInChunks } from '../chunks.js';
import { requireOneFlow, unsupportedByFormat, type DataWriter } from '../format.js';
import { buildJsonHeader } from '../json/header.js';
import { collectPeriods } from '../message-periods.js';
import { ComponentLayout } from './component-layout.js';
import { JsonSeriesWriter } from './series-writer.js';

/** A version of SDMX-JSON, as its media type writes it. */
export type JsonVersion = '1.0.0-wd' | '1.0.0' | '2.0.0' | '2.1.0';

/**
 * Creates the writer for one version of SDMX-JSON. It writes the structure after the data, because the structure lists
 * the values that the data have used.
 */
export function createJsonWriter(version: JsonVersion): DataWriter {
  const majorVersion = version.startsWith('1') ? 1 : 2;
  const isDraft = version === '1.0.0-wd';
  return async function* (message, { languages } = {}) {
    if (majorVersion === 1) requireOneFlow(message);
    if (majorVersion === 1 && message.withoutValues)
      throw unsupportedByFormat('have observations without their values');
    // Clients draw periods in the order in which the structure lists them, so they are collected and sorted first.
    const periods = await collectPeriods(message);
    const layouts = new Map<Flow, ComponentLayout>();
    yield `{"${isDraft ? 'header' : 'meta'}":${JSON.stringify(buildJsonHeader(message.prepared, message.test))},${isDraft ? '' : '"data":{'}"dataSets":[`;
    for await (const dataSet of message.dataSets) {
      const { flow, action, time } = dataSet;
      const separator = layouts.size > 0 ? ',' : '';
      if (!layouts.has(flow)) layouts.set(flow, new ComponentLayout(flow, message, majorVersion, periods.get(flow)!));
      const layout = layouts.get(flow)!;
      const fields = {
        structure: majorVersion === 2 ? [...layouts.keys()].indexOf(flow) : undefined,
        links: layout.links,
        // From 2.1 on, Replace drops whatever an observation leaves out, so incomplete observations need Merge.
        action:
          action === 'Replace' && version === '2.1.0' && !hasCompleteObservations(message, dataSet) ? 'Merge' : action,
        [action === 'Delete' ? 'validTo' : 'validFrom']: time?.toISOString(),
      };
      const seriesWriter = new JsonSeriesWriter(layout, message, action, fields.action === 'Merge');
      yield `${separator}\n${JSON.stringify(fields).slice(0, -1)},${seriesWriter.start()}`;
      yield* writeSeriesInChunks(dataSet, (series) => seriesWriter.write(series));
      yield `${seriesWriter.end()}}`;
    }
    const structures = [...layouts.values()].map((layout) => layout.buildStructure(languages));
    yield majorVersion === 1
      ? `],\n"structure":${JSON.stringify(structures[0])}`
      : `],\n"structures":${JSON.stringify(structures)}`;
    yield isDraft ? '}\n' : '}}\n';
  };
}
