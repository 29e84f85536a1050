import type { VNode } from 'preact';
import type { CodeEntry, CodePage } from '../../gateway/browse/codelists.js';
import { Download } from '../components/download.js';
import { EmptyState, ResourceView } from '../components/feedback.js';
import { Link } from '../components/link.js';
import { Page } from '../components/page.js';
import { SearchBox } from '../components/search-box.js';
import { Pager, Table, useOffset } from '../components/table.js';
import { buildUrl, dataPath, encodeSegment, navigate, useLocation, withQuery } from '../state/location.js';
import { useJson } from '../state/resource.js';
import { formatCount, formatNumber } from '../text.js';

const PAGE_SIZE = 100;
/** Codes below this depth are indented no further, so that a deep hierarchy still fits the page. */
const MAX_INDENT_DEPTH = 8;
const FORMATS = [
  { name: 'csv', mediaType: 'text/csv' },
  ...['sdmx-ml-2.1', 'sdmx-ml-3.0'].map((name) => ({ name, mediaType: 'application/xml' })),
  ...['sdmx-json-1.0', 'sdmx-json-2.0'].map((name) => ({ name, mediaType: 'application/json' })),
];

/**
 * The page of one codelist, which shows its codes as a tree. `name` is the codelist's reference. The URL's `closed`
 * parameter lists the codes whose children are collapsed.
 */
export function CodelistPage({ name }: { name: string }): VNode {
  const { q, closed } = useLocation().query;
  const offset = useOffset();
  const page = useJson<CodePage>(
    buildUrl(`/api/codelists/${encodeSegment(name)}`, { q, closed, offset, limit: PAGE_SIZE }),
  );
  const list = page.value;
  const pathOf = (format: string): string =>
    buildUrl(`/service/codelist/${list!.agency}/${list!.id}/${list!.version}`, { format });
  return (
    <Page
      title={list?.name ?? name}
      breadcrumb={<Link to="/codelists">Codelists</Link>}
      lead={
        list && (
          <>
            <code>
              {list.agency}:{list.id}({list.version})
            </code>{' '}
            · {formatCount(list.size, 'code')}
          </>
        )
      }
      actions={list && <Download formats={FORMATS} name={list.id} pathOf={pathOf} />}
    >
      {list && (
        <p class="usages">
          <span class="muted">{list.usedBy.length > 0 ? 'Used by' : 'No flow uses this list.'}</span>
          {list.usedBy.map(({ flow, component, isDimension }) => (
            <Link class="chip" to={`/flows/${encodeSegment(flow)}`}>
              {flow} {component}
              {!isDimension && ' (attribute)'}
            </Link>
          ))}
        </p>
      )}
      <SearchBox label="Search the codes" placeholder="A code, or words of its name" />
      <ResourceView keepPrevious resource={page}>
        {({ codes, total, fitting }) => (
          <>
            {q && (
              <p class="muted found" role="status">
                {formatCount(fitting, 'code fits', 'codes fit')}
              </p>
            )}
            {total === 0 ? (
              <EmptyState>
                No code here has all of these words. Try fewer, or{' '}
                <Link to={buildUrl('/', { q })}>search all lists</Link>.
              </EmptyState>
            ) : (
              <Table label="Codes" columns={['Code', 'Name', 'Series']} class="tree">
                {codes.map((code) => (
                  <CodeRow key={code.id} code={code} closed={q ? undefined : (closed?.split(',') ?? [])} />
                ))}
              </Table>
            )}
            <Pager offset={offset} size={PAGE_SIZE} total={total} />
          </>
        )}
      </ResourceView>
    </Page>
  );
}

/**
 * One code in the tree, with links to the series that use it. `closed` lists the collapsed codes. It is undefined
 * during a search, which expands every branch that has a match.
 */
function CodeRow({ code, closed }: { code: CodeEntry; closed: readonly string[] | undefined }): VNode {
  const { id, name, description, depth, hasChildren, fits, series } = code;
  const isOpen = !closed?.includes(id);
  const toggle = (): void =>
    navigate(withQuery({ closed: (isOpen ? [...closed!, id] : closed!.filter((other) => other !== id)).join() }), true);
  return (
    <tr class={fits ? undefined : 'muted'}>
      <th scope="row" style={{ paddingLeft: `${0.25 + 1.1 * Math.min(depth, MAX_INDENT_DEPTH)}rem` }}>
        {hasChildren && closed ? (
          <button class="twisty" aria-expanded={isOpen} aria-label={`The codes below ${id}`} onClick={toggle} />
        ) : (
          <span class="twisty" />
        )}
        <code>{id}</code>
        {depth > 0 && <span class="unseen"> (level {depth + 1})</span>}
      </th>
      <td class="wide">
        {name}
        {description && <div class="muted">{description}</div>}
      </td>
      <td class="links">
        {series.map(({ flow, dimension, key, count }) => (
          <Link to={dataPath(flow, key)}>
            {formatNumber(count)} series in {flow}
            {series.some((other) => other.flow === flow && other.dimension !== dimension) && ` as ${dimension}`}
            <span class="unseen"> with {id}</span>
          </Link>
        ))}
      </td>
    </tr>
  );
}
