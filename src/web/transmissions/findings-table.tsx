import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Receipt } from '../../model/transmissions/receipt.js';
import { Badge } from '../parts/states.js';
import { Pager, Table } from '../parts/table.js';
import { counted } from '../text.js';

const SIZE = 50;

type Finding = Receipt['findings'][number];

/** A receipt's findings by line. Those without one, such as a compilation's, share a row where they say the same. */
export function FindingsTable({ findings }: Pick<Receipt, 'findings'>): VNode {
  const [offset, setOffset] = useState(0);
  const rows = new Map<number | string, [Finding, ...Finding[]]>();
  for (const [at, finding] of findings.entries()) {
    const name = finding.line === undefined ? `${finding.rule} ${finding.message}` : at;
    if (!rows.get(name)?.push(finding)) rows.set(name, [finding]);
  }
  const hasLines = findings.some(({ line }) => line !== undefined);
  return (
    <>
      <Table label="Findings" class="findings" columns={[...(hasLines ? ['>Line'] : []), 'Rule', 'Finding']}>
        {[...rows.values()].slice(offset, offset + SIZE).map(([first, ...others]) => (
          <tr>
            {hasLines && (
              <td class="number">
                {first.line}
                {first.sheet && <div class="muted">{first.sheet}</div>}
              </td>
            )}
            <td>
              <Badge tone={first.severity === 'error' ? 'bad' : 'warn'}>{first.severity}</Badge>{' '}
              <code class="whole">{first.rule}</code>
            </td>
            <td class="wide">
              {first.message}
              {subjectOf(first)}
              {others.length > 0 && (
                <details>
                  <summary>{counted(others.length, 'more series', 'more series')}</summary>
                  {others.map(subjectOf)}
                </details>
              )}
            </td>
          </tr>
        ))}
      </Table>
      <Pager offset={offset} size={SIZE} total={rows.size} onMove={setOffset} />
    </>
  );
}

function subjectOf({ key, period }: Finding): VNode {
  return (
    <div class="muted">
      <code>{key}</code> {period}
    </div>
  );
}
