import type { VNode } from 'preact';
import type { DecodedKey, SearchResults } from '../../gateway/browse/search.js';
import { Badge, EmptyState, ResourceView } from '../components/feedback.js';
import { Link } from '../components/link.js';
import { Section } from '../components/page.js';
import { SeriesTable } from '../components/series-table.js';
import { Table } from '../components/table.js';
import { buildUrl, codelistPath, dataPath } from '../state/location.js';
import { useJson } from '../state/resource.js';
import { useAbout } from '../state/session.js';
import { formatCount, formatNumber } from '../text.js';

/** The greatest number of codes, and of series, that a search lists. */
const MAX_RESULTS = 15;

/**
 * The flows, codes and series that match a search. If the text is a series key, its meaning comes first. Each row has a
 * key, so that a link keeps its target, and the focus, when the results of a later keystroke arrive.
 */
export function ResultList({ text }: { text: string }): VNode {
  const { mayReadData } = useAbout();
  const describeLimit = (shown: number, total: number): string =>
    shown < total ? `The first ${shown} of ${formatNumber(total)}. Add a word to narrow them.` : '';
  return (
    <ResourceView
      keepPrevious
      resource={useJson<SearchResults>(buildUrl('/api/search', { q: text, limit: MAX_RESULTS }))}
    >
      {({ keys, flows, codes, codeCount, series, seriesCount }) => (
        <>
          <p class="muted found" role="status" hidden={keys.length > 0}>
            {formatCount(flows.length, 'flow')}, {formatCount(codeCount, 'code')} and{' '}
            {mayReadData ? formatCount(seriesCount, 'series', 'series') : 'no series: sign in to search those'}
          </p>
          {keys.length + flows.length + codeCount + seriesCount === 0 && (
            <EmptyState>
              Nothing has all of these words
              {/^\S+(\.\S*){3}$/.test(text.trim()) && ', and no flow has a key of so many parts'}. Try fewer, or{' '}
              <Link to="/codelists">browse the codelists</Link>.
            </EmptyState>
          )}
          {keys.map((key) => (
            <KeyExplanation key={key.flow} decoded={key} />
          ))}
          {flows.length > 0 && (
            <Section title="Flows">
              <ul class="plain">
                {flows.map(({ ref, name }) => (
                  <li key={ref}>
                    <Link to={dataPath(ref)}>{name}</Link> <code>{ref}</code>
                  </li>
                ))}
              </ul>
            </Section>
          )}
          {codeCount > 0 && (
            <Section title="Codes" aside={describeLimit(codes.length, codeCount)}>
              <Table label="Codes" columns={['Code', 'Name', 'Codelist']}>
                {codes.map(({ codelist, id, name }) => (
                  <tr key={`${codelist} ${id}`}>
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
            <Section title="Series" aside={describeLimit(series.length, seriesCount)}>
              <SeriesTable series={series} />
            </Section>
          )}
        </>
      )}
    </ResourceView>
  );
}

/** Explains a series key in one flow: a row for each dimension, with the names of its codes. */
function KeyExplanation({ decoded: { flow, key, series, parts } }: { decoded: DecodedKey }): VNode {
  const dataLink =
    series === 0 ? (
      'No series that you can see has this key.'
    ) : (
      <Link to={dataPath(flow, key)}>
        Show {series === null ? 'its data' : formatCount(series, 'series', 'series')}
      </Link>
    );
  return (
    <Section title={`As a key of ${flow}`} aside={dataLink}>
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
