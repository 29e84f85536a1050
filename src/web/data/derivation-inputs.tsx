import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { DerivedValue } from '../../gateway/derived/formula.js';
import { ResourceView } from '../components/feedback.js';
import { Link } from '../components/link.js';
import { Table } from '../components/table.js';
import { buildUrl, dataPath, encodeSegment, withQuery } from '../state/location.js';
import { useJson } from '../state/resource.js';
import { formatDateTime, formatNumber } from '../text.js';

/**
 * Shows the formula and the inputs from which a derived value was compiled. Each input links to its own series, so a
 * compiler can follow a derivation back step by step.
 */
export function DerivationInputs({
  flow,
  seriesKey,
  period,
}: {
  flow: string;
  seriesKey: string;
  period: string;
}): VNode {
  const resource = useJson<DerivedValue>(
    buildUrl(`/api/flows/${encodeSegment(flow)}/formula`, { key: seriesKey, period }),
  );
  const heading = useRef<HTMLHeadingElement>(null);
  useLayoutEffect(() => heading.current!.focus(), [period]);
  return (
    <div class="card stack">
      <div class="section-head">
        <h3 ref={heading} tabIndex={-1}>
          How {period} is derived
        </h3>
        <Link to={withQuery({ inputs: null })}>Close</Link>
      </div>
      <ResourceView resource={resource}>
        {({ value, formula, compiledAt, inputs }) => (
          <div class="stack">
            <p>
              {value === null ? 'missing' : formatNumber(value)} = <code>{formula}</code>{' '}
              <span class="muted">as compiled on {formatDateTime(compiledAt)}</span>
            </p>
            <Table label="Inputs" columns={['Input', '>Value', 'Flags', 'Period', 'Series']}>
              {inputs.map((input) => (
                <tr>
                  <th scope="row" class="whole">
                    {input.name}
                  </th>
                  <td class="number">
                    {input.value === null ? (
                      <span class="muted">{input.attributes ? 'missing' : 'none'}</span>
                    ) : (
                      formatNumber(input.value)
                    )}
                  </td>
                  <td class="whole">
                    <code>{[input.attributes?.OBS_STATUS, input.attributes?.OBS_CONF].join(' ')}</code>
                  </td>
                  <td class="whole">{input.period}</td>
                  <td class="whole">
                    <Link to={dataPath(input.flow, input.key)}>
                      <code>
                        {input.flow}.{input.key}
                      </code>
                    </Link>
                  </td>
                </tr>
              ))}
            </Table>
          </div>
        )}
      </ResourceView>
    </div>
  );
}
