import type { VNode } from 'preact';
import type { DecodedKey, SearchResults } from '../../gateway/browse/search.js';
import { Link } from '../parts/link.js';
import { Section } from '../parts/page.js';
import { SeriesTable } from '../parts/series-table.js';
import { Badge, Empty, Loaded } from '../parts/states.js';
import { Table } from '../parts/table.js';
import { codelistPath, dataPath, url } from '../state/location.js';
import { useJson } from '../state/resource.js';
import { useAbout } from '../state/session.js';
import { counted, figure } from '../text.js';

const SHOWN = 15;

export function Results({ text }: { text: string }): VNode {
  const { mayReadData } = useAbout();
  const firstOf = (shown: number, all: number): string =>
    shown < all ? `The first ${shown} of ${figure(all)}. Add a word to narrow them.` : '';
  return (
    <Loaded keep from={useJson<SearchResults>(url('/api/search', { q: text, limit: SHOWN }))}>
      {({ keys, flows, codes, codeCount, series, seriesCount }) => (
        <>
          <p class="muted found" role="status" hidden={keys.length > 0}>
            {counted(flows.length, 'flow')}, {counted(codeCount, 'code')} and{' '}
            {mayReadData ? counted(seriesCount, 'series', 'series') : 'no series: sign in to search those'}
          </p>
          {keys.length + flows.length + codeCount + seriesCount === 0 && (
            <Empty>
              Nothing has all of these words
              {/^\S+(\.\S*){3}$/.test(text.trim()) && ', and no flow has a key of so many parts'}. Try fewer, or{' '}
              <Link to="/codelists">browse the codelists</Link>.
            </Empty>
          )}
          {keys.map((key) => (
            <Decoded decoded={key} />
          ))}
          {flows.length > 0 && (
            <Section title="Flows">
              <ul class="plain">
                {flows.map(({ ref, name }) => (
                  <li>
                    <Link to={dataPath(ref)}>{name}</Link> <code>{ref}</code>
                  </li>
                ))}
              </ul>
            </Section>
          )}
          {codeCount > 0 && (
            <Section title="Codes" aside={firstOf(codes.length, codeCount)}>
              <Table label="Codes" columns={['Code', 'Name', 'Codelist']}>
                {codes.map(({ codelist, id, name }) => (
                  <tr>
                    <td>
                      <code>{id}</code>
                    </td>
                    <td class="wide">
                      <Link to={codelistPath(codelist, `${id} ${name}`)}>{name}</Link>
                    </td>
                    <td>
                      <code>{codelist}</code>
                    </td>
                  </tr>
                ))}
              </Table>
            </Section>
          )}
          {seriesCount > 0 && (
            <Section title="Series" aside={firstOf(series.length, seriesCount)}>
              <SeriesTable series={series} />
            </Section>
          )}
        </>
      )}
    </Loaded>
  );
}

function Decoded({ decoded: { flow, key, series, parts } }: { decoded: DecodedKey }): VNode {
  const outcome =
    series === 0 ? (
      'No series that you can see has this key.'
    ) : (
      <Link to={dataPath(flow, key)}>Show {series === null ? 'its data' : counted(series, 'series', 'series')}</Link>
    );
  return (
    <Section title={`As a key of ${flow}`} aside={outcome}>
      <Table label={`The key in ${flow}`} columns={['Dimension', 'Code', 'Meaning']}>
        {parts.map(({ dimension: { id, name, codelist }, codes }) => (
          <tr>
            <th scope="row">
              {name} <code class="muted">{id}</code>
            </th>
            <td>
              <code>{codes.map((code) => code.id).join('+')}</code>
            </td>
            <td>
              {codes.length === 0 && <span class="muted">Any</span>}
              {codes.map((code) => (
                <div>
                  {code.name ??
                    (codelist ? (
                      <>
                        <Badge tone="bad">{code.id} is not known</Badge>{' '}
                        <Link to={codelistPath(codelist)}>See {codelist}</Link>
                      </>
                    ) : (
                      code.id
                    ))}
                </div>
              ))}
            </td>
          </tr>
        ))}
      </Table>
    </Section>
  );
}
