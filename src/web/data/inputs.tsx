import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { Derived } from '../../gateway/derived/formula.js';
import { Link } from '../parts/link.js';
import { Loaded } from '../parts/states.js';
import { Table } from '../parts/table.js';
import { dataPath, segment, url, withQuery } from '../state/location.js';
import { useJson } from '../state/resource.js';
import { figure, moment } from '../text.js';

/** How a derived value came about. Each input leads to its own series, and from there to its own inputs. */
export function Inputs({ flow, seriesKey, period }: { flow: string; seriesKey: string; period: string }): VNode {
  const resource = useJson<Derived>(url(`/api/flows/${segment(flow)}/formula`, { key: seriesKey, period }));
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
      <Loaded from={resource}>
        {({ value, formula, compiledAt, inputs }) => (
          <div class="stack">
            <p>
              {value === null ? 'missing' : figure(value)} = <code>{formula}</code>{' '}
              <span class="muted">as compiled on {moment(compiledAt)}</span>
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
                      figure(input.value)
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
      </Loaded>
    </div>
  );
}
