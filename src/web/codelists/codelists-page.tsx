import type { VNode } from 'preact';
import type { CodelistEntry } from '../../gateway/browse/codelists.js';
import { Link } from '../parts/link.js';
import { Page } from '../parts/page.js';
import { SearchBox } from '../parts/search-box.js';
import { Empty, Loaded } from '../parts/states.js';
import { Table } from '../parts/table.js';
import { codelistPath, url, useLocation } from '../state/location.js';
import { useJson } from '../state/resource.js';
import { figure, fitsWords } from '../text.js';

export function CodelistsPage(): VNode {
  const { q = '' } = useLocation().query;
  const fits = ({ ref, name }: CodelistEntry): boolean => fitsWords(q, `${ref} ${name}`);
  const inCodes = <Link to={url('/', { q })}>Search the codes themselves</Link>;
  return (
    <Page title="Codelists" lead="The codes that dimensions and attributes take.">
      <SearchBox label="Search the codelists" placeholder="The id or name of a list" />
      <Loaded from={useJson<{ codelists: CodelistEntry[] }>('/api/codelists')}>
        {({ codelists }) =>
          codelists.some(fits) ? (
            <Table label="Codelists" columns={['Name', 'Id', '>Codes', 'Used in']}>
              {codelists.filter(fits).map(({ ref, name, size, usedBy }) => (
                <tr>
                  <td>
                    <Link to={codelistPath(ref)}>{name}</Link>
                  </td>
                  <td>
                    <code>{ref}</code>
                  </td>
                  <td class="number">{figure(size)}</td>
                  <td class="muted">{[...new Set(usedBy.map(({ flow }) => flow))].join(', ')}</td>
                </tr>
              ))}
            </Table>
          ) : (
            <Empty>No list has that name. {inCodes}.</Empty>
          )
        }
      </Loaded>
    </Page>
  );
}
