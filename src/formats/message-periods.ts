import type { Period } from '../model/data/period.js';
import type { Flow } from '../model/families/flow.js';
import { hasObservations, type DataMessage } from '../model/queries/message.js';

/**
 * Collects the periods that occur in each dataflow of a message, in order of time. This costs an extra pass over all
 * the series.
 */
export async function collectPeriods(message: DataMessage): Promise<Map<Flow, Period[]>> {
  const found = new Map(message.flows.map((flow) => [flow, new Set<Period>()]));
  for await (const dataSet of hasObservations(message) ? message.dataSets : []) {
    const periods = found.get(dataSet.flow)!;
    for await (const batch of dataSet.series())
      for (const { observations } of batch) for (const { period } of observations) periods.add(period);
  }
  return new Map([...found].map(([flow, periods]) => [flow, [...periods].sort((a, b) => a.id - b.id)]));
}
