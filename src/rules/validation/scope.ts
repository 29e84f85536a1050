/*
 * Limits a reporter to its own flows and reference areas. This check runs before any stored data are read, so that no
 * receipt can reveal anything about another country's values.
 *
 * Example: the German reporter sends a French series. The series gets the error `out-of-scope` and is never compared
 * with the store, so not even the receipt's counts tell whether the sent value equals the stored one.
 */

import { isGranted, type Caller } from '../../model/access/caller.js';
import type { Key } from '../../model/data/key.js';
import type { Flow } from '../../model/families/flow.js';
import type { Findings } from '../../model/transmissions/findings.js';
import type { SentDataflow } from '../../model/transmissions/transmission.js';
import { checkAllowed } from './constraints.js';

/**
 * Reports the keys that lie outside a reporter's scope, and returns the flow's data without them.
 * It also checks the remaining series against the flow's constraints. A compiler's data are returned as they are.
 */
export function restrictToScope(sent: SentDataflow, sender: Caller, findings: Findings): SentDataflow {
  if (sender.role !== 'reporter') return sent;
  const keys = new Map(sent.keys);
  const reportedLines = new Set<number>();
  const seriesFirst = [...keys.values()].sort((a, b) => Number(a.key.isPartial) - Number(b.key.isPartial));
  for (const sentKey of seriesFirst) {
    const { key, line } = sentKey;
    const reason = describeScopeViolation(sent.flow, key, sender);
    if (!reason && !key.isPartial) checkAllowed(sent, sentKey, findings);
    if (!reason) continue;
    keys.delete(key.text);
    // A line that sends a series may also send attributes of its sibling group. One finding for that line is enough.
    if (!key.isPartial || !reportedLines.has(line)) findings.error('out-of-scope', { line, key }, reason);
    reportedLines.add(line);
  }
  return { ...sent, keys };
}

/** Returns why a reporter may not write to a key, or undefined if it may. */
export function describeScopeViolation(flow: Flow, key: Key, reporter: Caller): string | undefined {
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

/** Returns whether the family file reserves a series for the compiler. */
export function isCompilerOnly({ family }: Flow, key: Key): boolean {
  return family?.compilerOnly.some((selector) => selector.matches(key)) ?? false;
}
