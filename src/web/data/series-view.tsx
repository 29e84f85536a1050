import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import { Link } from '../parts/link.js';
import { Empty, Loaded } from '../parts/states.js';
import { dataPath, segment, url, useLocation, withQuery } from '../state/location.js';
import { useJson } from '../state/resource.js';
import { useAbout } from '../state/session.js';
import { Chart } from './chart.js';
import { jsonUrl, type Selected } from './data-url.js';
import { Inputs } from './inputs.js';
import { changesIn, namesOf, said, unitOf, type DataJson, type Line, type ComponentValue } from './message.js';
import { COLOURS } from './plot.js';
import { ValuesTable } from './values-table.js';
import { Vintages } from './vintages.js';

/** The chart and table of a selection. `only` is the key of its one series, which then also has vintages. */
export function SeriesView({ only, ...selected }: Selected & { only?: string }): VNode {
  const showsVintages = useLocation().query.view === 'vintages' && only !== undefined;
  const tab = (name: string, view: string | null): VNode => (
    <Link to={withQuery({ view, offset: null })} aria-current={showsVintages === (view !== null) ? 'page' : undefined}>
      {name}
    </Link>
  );
  const json = useJson<DataJson | null>(jsonUrl(selected.flow, selected.seriesKey, selected.bounds, showsVintages));
  const changes = useMemo(() => (json.value ? changesIn(json.value) : []), [json.value]);
  return (
    <>
      {only && (
        <nav class="tabs" aria-label="Views of the series">
          {tab('Values', null)}
          {tab('Vintages', 'vintages')}
        </nav>
      )}
      <Loaded from={json}>
        {() =>
          changes.length === 0 ? (
            <Empty>Nothing that you can see is there. Choose other series or periods.</Empty>
          ) : showsVintages ? (
            <Vintages changes={changes} />
          ) : (
            <Values {...selected} lines={changes[0]!.lines} />
          )
        }
      </Loaded>
    </>
  );
}

function Values({ flow, bounds, lines }: Selected & { lines: readonly Line[] }): VNode {
  // Series in different units share no axis.
  const charts = useMemo(() => {
    const names = namesOf(lines);
    const drawn = lines.map((line, at) => ({
      name: names[at]!,
      points: line.points,
      colour: at,
      dashed: at >= COLOURS,
      unit: unitOf(line),
    }));
    return [...new Set(drawn.map(({ unit }) => unit))].map((unit) => ({
      unit,
      lines: drawn.filter((line) => line.unit === unit),
    }));
  }, [lines]);
  const [first] = lines as [Line];
  const { inputs } = useLocation().query;
  const mayAsk = useAbout().caller.role === 'compiler' && flow.hasDerivations && lines.length === 1 && !bounds.asOf;
  const derived = useJson<{ periods: string[] }>(
    mayAsk ? url(`/api/flows/${segment(flow.ref)}/derived`, { key: first.key }) : undefined,
  );
  const isShared = (one: ComponentValue, of: 'codes' | 'attributes'): boolean =>
    lines.every((line) => said(line[of], one.id)?.text === one.text && said(line[of], one.id)?.code === one.code);
  const codes = first.codes.filter((one) => isShared(one, 'codes'));
  const shared = [...codes, ...first.attributes.filter((one) => isShared(one, 'attributes'))];
  return (
    <div class="stack">
      <p class="names">{codes.map(({ text }) => text).join(' · ')}</p>
      {charts.map(({ unit, lines: own }) => (
        <Chart key={unit} unit={unit} lines={own} />
      ))}
      {mayAsk && inputs && <Inputs flow={flow.ref} seriesKey={first.key} period={inputs} />}
      <ValuesTable lines={lines} derived={new Set(derived.value?.periods)} />
      {lines.length > 1 && (
        <p class="usages">
          <span class="muted">One series with its vintages:</span>
          {lines.map(({ key, codes: own }) => (
            <Link class="chip" to={dataPath(flow.ref, key, { ...bounds, view: 'vintages' })}>
              {own
                .filter((one) => !isShared(one, 'codes'))
                .map(({ code }) => code)
                .join('.')}
            </Link>
          ))}
        </p>
      )}
      <details class="card">
        <summary>{lines.length > 1 ? 'What these series share' : 'About this series'}</summary>
        <dl class="pairs">
          {shared.map(({ title, code, text }) => (
            <>
              <dt>{title}</dt>
              <dd>
                {code && <code>{code}</code>} {text}
              </dd>
            </>
          ))}
        </dl>
      </details>
    </div>
  );
}
