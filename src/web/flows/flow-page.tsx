import type { VNode } from 'preact';
import type { AttributeEntry, ComponentEntry, FlowDescription } from '../../gateway/browse/flows.js';
import { Badge, EmptyState, ResourceView } from '../components/feedback.js';
import { Link } from '../components/link.js';
import { Page, Section } from '../components/page.js';
import { Table } from '../components/table.js';
import { codelistPath, dataPath, encodeSegment } from '../state/location.js';
import { useJson } from '../state/resource.js';
import { formatNumber } from '../text.js';
import { FamilyRules } from './family-rules.js';

/** The heading for each attachment level of attributes, in the order in which the page shows them. */
const LEVEL_TITLES: Readonly<Record<AttributeEntry['level'], string>> = {
  observation: 'Attributes of an observation',
  series: 'Attributes of a series',
  siblings: 'Attributes of a sibling group',
  group: 'Attributes of a group of series',
  flow: 'Attributes of the whole flow',
};

/** The page that describes a flow: its dimensions, attributes and reporting rules. `name` is the flow's reference. */
export function FlowPage({ name }: { name: string }): VNode {
  const resource = useJson<FlowDescription>(`/api/flows/${encodeSegment(name)}`);
  const flow = resource.value;
  return (
    <Page
      title={flow?.name ?? name}
      breadcrumb={<Link to="/">Data</Link>}
      lead={
        flow && (
          <>
            The flow{' '}
            <code>
              {flow.agency}:{flow.id}({flow.version})
            </code>
            , with the structure <code>{flow.structure}</code>
          </>
        )
      }
      actions={
        flow && (
          <Link class="button primary" to={dataPath(flow.ref)}>
            Browse its data
          </Link>
        )
      }
    >
      <ResourceView resource={resource}>
        {({ dimensions, attributes, family }) => (
          <div class="columns">
            <div>
              <Section title="Dimensions" aside="A series key is a code for each, in this order, joined by dots.">
                <Table label="Dimensions" columns={['>Place', 'Dimension', 'Name', 'Codelist']}>
                  {dimensions.map((dimension, index) => (
                    <tr>
                      <td class="number">{index + 1}</td>
                      <td>
                        <code>{dimension.id}</code>
                      </td>
                      <td class="wide">{dimension.name}</td>
                      <td>
                        <CodelistLink component={dimension} />
                      </td>
                    </tr>
                  ))}
                </Table>
              </Section>
              {Object.entries(LEVEL_TITLES).map(([level, title]) => {
                const attributesAtLevel = attributes.filter((attribute) => attribute.level === level);
                return (
                  attributesAtLevel.length > 0 && (
                    <Section
                      title={title}
                      aside={level === 'siblings' && 'The series whose keys differ only in frequency.'}
                    >
                      <Table label={title} columns={['Attribute', 'Name', 'Set by', 'Takes']} class="attributes">
                        {attributesAtLevel.map((attribute) => (
                          <tr>
                            <td>
                              <code>{attribute.id}</code>
                            </td>
                            <td>
                              {attribute.name} {attribute.mandatory && <Badge tone="plain">mandatory</Badge>}
                            </td>
                            <td>{attribute.setBy === 'compiler' ? 'Compiler' : 'Reporter'}</td>
                            <td>
                              <CodelistLink
                                component={attribute}
                                fallback={
                                  attribute.maxLength ? `Up to ${formatNumber(attribute.maxLength)} characters` : 'Text'
                                }
                              />
                            </td>
                          </tr>
                        ))}
                      </Table>
                    </Section>
                  )
                );
              })}
            </div>
            <div>
              {family ? (
                <FamilyRules family={family} />
              ) : (
                <Section title="Rules">
                  <EmptyState>This flow has no family file, and so no revision policy and no deadlines.</EmptyState>
                </Section>
              )}
            </div>
          </div>
        )}
      </ResourceView>
    </Page>
  );
}

/** A link to the codelist of a dimension or an attribute, or the `fallback` text if it has no loaded codelist. */
function CodelistLink({
  component: { codelist },
  fallback = 'Not loaded',
}: {
  component: ComponentEntry;
  fallback?: string;
}): VNode {
  return codelist ? (
    <Link to={codelistPath(codelist)}>
      <code>{codelist}</code>
    </Link>
  ) : (
    <span class="muted">{fallback}</span>
  );
}
