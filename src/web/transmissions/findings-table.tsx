import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Receipt } from '../../model/transmissions/receipt.js';
import { Badge } from '../components/feedback.js';
import { Pager, Table } from '../components/table.js';
import { formatCount } from '../text.js';

const PAGE_SIZE = 50;

type Finding = Receipt['findings'][number];

/**
 * The errors and warnings of a receipt. A finding with a line number has a row of its own. Findings without one, such
 * as those of a compilation, share a row if they have the same rule and message.
 */
export function FindingsTable({ findings }: Pick<Receipt, 'findings'>): VNode {
  const [offset, setOffset] = useState(0);
  const rows = new Map<number | string, [Finding, ...Finding[]]>();
  for (const [index, finding] of findings.entries()) {
    const rowKey = finding.line === undefined ? `${finding.rule} ${finding.message}` : index;
    const row = rows.get(rowKey);
    if (row) row.push(finding);
    else rows.set(rowKey, [finding]);
  }
  const hasLines = findings.some(({ line }) => line !== undefined);
  return (
    <>
      <Table label="Findings" class="findings" columns={[...(hasLines ? ['>Line'] : []), 'Rule', 'Finding']}>
        {[...rows.values()].slice(offset, offset + PAGE_SIZE).map(([first, ...others]) => (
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
              {renderKeyAndPeriod(first)}
              {others.length > 0 && (
                <details>
                  <summary>{formatCount(others.length, 'more series', 'more series')}</summary>
                  {others.map(renderKeyAndPeriod)}
                </details>
              )}
            </td>
          </tr>
        ))}
      </Table>
      <Pager offset={offset} size={PAGE_SIZE} total={rows.size} onMove={setOffset} />
    </>
  );
}

function renderKeyAndPeriod({ key, period }: Finding): VNode {
  return (
    <div class="muted">
      <code>{key}</code> {period}
    </div>
  );
}
