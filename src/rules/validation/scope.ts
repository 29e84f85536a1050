import type { Findings } from '../../model/transmissions/findings.js';
import type { Flow } from '../../model/families/flow.js';
import type { Key } from '../../model/data/key.js';
import { isGranted, type Caller } from '../../model/access/caller.js';
import type { SentDataflow } from '../../model/transmissions/transmission.js';
import { checkAllowed } from './constraints.js';

/**
 * What is left of a flow's rows once all that lies outside a reporter's scope is reported and taken out.
 * This comes before any stored data are read, so that no receipt tells of another country's values.
 */
export function withinScope(sent: SentDataflow, sender: Caller, findings: Findings): SentDataflow {
  if (sender.role !== 'reporter') return sent;
  const keys = new Map(sent.keys);
  const reportedLines = new Set<number>();
  const seriesFirst = [...keys.values()].sort((a, b) => Number(a.key.isPartial) - Number(b.key.isPartial));
  for (const one of seriesFirst) {
    const { key, line } = one;
    const fault = scopeFault(sent.flow, key, sender);
    if (!fault && !key.isPartial) checkAllowed(sent, one, findings);
    if (!fault) continue;
    keys.delete(key.text);
    // The attributes of a series' sibling group come on the same line, and add nothing to its finding.
    if (!key.isPartial || !reportedLines.has(line)) findings.error('out-of-scope', { line, key }, fault);
    reportedLines.add(line);
  }
  return { ...sent, keys };
}

/** Why a reporter may not write to a key, if it may not. */
export function scopeFault(flow: Flow, key: Key, reporter: Caller): string | undefined {
  if (!isGranted(reporter, flow))
    return `${reporter.name} does not report to ${flow.identity.id}. A compiler can grant the flow.`;
  const area = flow.structure.areaOf(key);
  const areas = reporter.areas.join(', ');
  if (area === '') return `This reaches all reference areas, and ${reporter.name} reports for ${areas}. Name the area.`;
  if (area !== undefined && !reporter.areas.includes(area))
    return `${reporter.name} reports for ${areas}, not for ${area}.`;
  if (isCompilerOnly(flow, key)) {
    return 'The compiler derives this series. Send the stocks and adjustments that it rests on.';
  }
  return undefined;
}

/** Whether no reporter may send a series. */
export function isCompilerOnly({ family }: Flow, key: Key): boolean {
  return family?.compilerOnly.some((selector) => selector.matches(key)) ?? false;
}
