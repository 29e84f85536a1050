import type { VNode } from 'preact';
import type { CodelistEntry } from '../../gateway/browse/codelists.js';
import { EmptyState, ResourceView } from '../components/feedback.js';
import { Link } from '../components/link.js';
import { Page } from '../components/page.js';
import { SearchBox } from '../components/search-box.js';
import { Table } from '../components/table.js';
import { buildUrl, codelistPath, useLocation } from '../state/location.js';
import { useJson } from '../state/resource.js';
import { formatNumber, matchesWords } from '../text.js';

/** The list of all codelists. Its search filters them by reference and name, in the browser. */
export function CodelistsPage(): VNode {
  const { q = '' } = useLocation().query;
  const matchesSearch = ({ ref, name }: CodelistEntry): boolean => matchesWords(q, `${ref} ${name}`);
  const codeSearchLink = <Link to={buildUrl('/', { q })}>Search the codes themselves</Link>;
  return (
    <Page title="Codelists" lead="The codes that dimensions and attributes take.">
      <SearchBox label="Search the codelists" placeholder="The id or name of a list" />
      <ResourceView resource={useJson<{ codelists: CodelistEntry[] }>('/api/codelists')}>
        {({ codelists }) =>
          codelists.some(matchesSearch) ? (
            <Table label="Codelists" columns={['Name', 'Id', '>Codes', 'Used in']}>
              {codelists.filter(matchesSearch).map(({ ref, name, size, usedBy }) => (
                <tr>
                  <td>
                    <Link to={codelistPath(ref)}>{name}</Link>
                  </td>
                  <td>
                    <code>{ref}</code>
                  </td>
                  <td class="number">{formatNumber(size)}</td>
                  <td class="muted">{[...new Set(usedBy.map(({ flow }) => flow))].join(', ')}</td>
                </tr>
              ))}
            </Table>
          ) : (
            <EmptyState>No list has that name. {codeSearchLink}.</EmptyState>
          )
        }
      </ResourceView>
    </Page>
  );
}
