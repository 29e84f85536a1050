import type { VNode } from 'preact';
import type { AttributeEntry, ComponentEntry, FlowDescription } from '../../gateway/browse/flows.js';
import { Link } from '../parts/link.js';
import { Page, Section } from '../parts/page.js';
import { Badge, Empty, Loaded } from '../parts/states.js';
import { Table } from '../parts/table.js';
import { codelistPath, dataPath, segment } from '../state/location.js';
import { useJson } from '../state/resource.js';
import { figure } from '../text.js';
import { FamilyRules } from './family-rules.js';

const LEVELS: Readonly<Record<AttributeEntry['level'], string>> = {
  observation: 'Attributes of an observation',
  series: 'Attributes of a series',
  siblings: 'Attributes of a sibling group',
  group: 'Attributes of a group of series',
  flow: 'Attributes of the whole flow',
};

export function FlowPage({ name }: { name: string }): VNode {
  const resource = useJson<FlowDescription>(`/api/flows/${segment(name)}`);
  const flow = resource.value;
  return (
    <Page
      title={flow?.name ?? name}
      above={<Link to="/">Data</Link>}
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
      <Loaded from={resource}>
        {({ dimensions, attributes, family }) => (
          <div class="columns">
            <div>
              <Section title="Dimensions" aside="A series key is a code for each, in this order, joined by dots.">
                <Table label="Dimensions" columns={['>Place', 'Dimension', 'Name', 'Codelist']}>
                  {dimensions.map((one, at) => (
                    <tr>
                      <td class="number">{at + 1}</td>
                      <td>
                        <code>{one.id}</code>
                      </td>
                      <td class="wide">{one.name}</td>
                      <td>
                        <CodesOf component={one} />
                      </td>
                    </tr>
                  ))}
                </Table>
              </Section>
              {Object.entries(LEVELS).map(([level, title]) => {
                const own = attributes.filter((one) => one.level === level);
                return (
                  own.length > 0 && (
                    <Section
                      title={title}
                      aside={level === 'siblings' && 'The series whose keys differ only in frequency.'}
                    >
                      <Table label={title} columns={['Attribute', 'Name', 'Set by', 'Takes']} class="attributes">
                        {own.map((one) => (
                          <tr>
                            <td>
                              <code>{one.id}</code>
                            </td>
                            <td>
                              {one.name} {one.mandatory && <Badge tone="plain">mandatory</Badge>}
                            </td>
                            <td>{one.setBy === 'compiler' ? 'Compiler' : 'Reporter'}</td>
                            <td>
                              <CodesOf
                                component={one}
                                otherwise={one.maxLength ? `Up to ${figure(one.maxLength)} characters` : 'Text'}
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
                  <Empty>This flow has no family file, and so no revision policy and no deadlines.</Empty>
                </Section>
              )}
            </div>
          </div>
        )}
      </Loaded>
    </Page>
  );
}

function CodesOf({
  component: { codelist },
  otherwise = 'Not loaded',
}: {
  component: ComponentEntry;
  otherwise?: string;
}): VNode {
  return codelist ? (
    <Link to={codelistPath(codelist)}>
      <code>{codelist}</code>
    </Link>
  ) : (
    <span class="muted">{otherwise}</span>
  );
}
