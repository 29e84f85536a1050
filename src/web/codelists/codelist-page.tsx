import type { VNode } from 'preact';
import type { CodeEntry, CodePage } from '../../gateway/browse/codelists.js';
import { Download } from '../parts/download.js';
import { Link } from '../parts/link.js';
import { Page } from '../parts/page.js';
import { SearchBox } from '../parts/search-box.js';
import { Empty, Loaded } from '../parts/states.js';
import { Pager, Table, useOffset } from '../parts/table.js';
import { dataPath, navigate, segment, url, useLocation, withQuery } from '../state/location.js';
import { useJson } from '../state/resource.js';
import { counted, figure } from '../text.js';

const SIZE = 100;
const DEEPEST_INDENT = 8;
const FORMATS = [
  { name: 'csv', mediaType: 'text/csv' },
  ...['sdmx-ml-2.1', 'sdmx-ml-3.0'].map((name) => ({ name, mediaType: 'application/xml' })),
  ...['sdmx-json-1.0', 'sdmx-json-2.0'].map((name) => ({ name, mediaType: 'application/json' })),
];

export function CodelistPage({ name }: { name: string }): VNode {
  const { q, closed } = useLocation().query;
  const offset = useOffset();
  const page = useJson<CodePage>(url(`/api/codelists/${segment(name)}`, { q, closed, offset, limit: SIZE }));
  const list = page.value;
  const pathOf = (format: string): string =>
    url(`/service/codelist/${list!.agency}/${list!.id}/${list!.version}`, { format });
  return (
    <Page
      title={list?.name ?? name}
      above={<Link to="/codelists">Codelists</Link>}
      lead={
        list && (
          <>
            <code>
              {list.agency}:{list.id}({list.version})
            </code>{' '}
            · {counted(list.size, 'code')}
          </>
        )
      }
      actions={list && <Download formats={FORMATS} name={list.id} pathOf={pathOf} />}
    >
      {list && (
        <p class="usages">
          <span class="muted">{list.usedBy.length > 0 ? 'Used by' : 'No flow uses this list.'}</span>
          {list.usedBy.map(({ flow, component, isDimension }) => (
            <Link class="chip" to={`/flows/${segment(flow)}`}>
              {flow} {component}
              {!isDimension && ' (attribute)'}
            </Link>
          ))}
        </p>
      )}
      <SearchBox label="Search the codes" placeholder="A code, or words of its name" />
      <Loaded keep from={page}>
        {({ codes, total, fitting }) => (
          <>
            {q && (
              <p class="muted found" role="status">
                {counted(fitting, 'code fits', 'codes fit')}
              </p>
            )}
            {total === 0 ? (
              <Empty>
                No code here has all of these words. Try fewer, or <Link to={url('/', { q })}>search all lists</Link>.
              </Empty>
            ) : (
              <Table label="Codes" columns={['Code', 'Name', 'Series']} class="tree">
                {codes.map((code) => (
                  <CodeRow key={code.id} code={code} closed={q ? undefined : (closed?.split(',') ?? [])} />
                ))}
              </Table>
            )}
            <Pager offset={offset} size={SIZE} total={total} />
          </>
        )}
      </Loaded>
    </Page>
  );
}

/** `closed` is absent during a search, which shows every branch that has a hit. */
function CodeRow({ code, closed }: { code: CodeEntry; closed: readonly string[] | undefined }): VNode {
  const { id, name, description, depth, hasChildren, fits, series } = code;
  const isOpen = !closed?.includes(id);
  const toggle = (): void =>
    navigate(withQuery({ closed: (isOpen ? [...closed!, id] : closed!.filter((other) => other !== id)).join() }), true);
  return (
    <tr class={fits ? undefined : 'muted'}>
      <th scope="row" style={{ paddingLeft: `${0.25 + 1.1 * Math.min(depth, DEEPEST_INDENT)}rem` }}>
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
            {figure(count)} series in {flow}
            {series.some((other) => other.flow === flow && other.dimension !== dimension) && ` as ${dimension}`}
            <span class="unseen"> with {id}</span>
          </Link>
        ))}
      </td>
    </tr>
  );
}
