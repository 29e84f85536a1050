const BASE = 'http://www.sdmx.org/resources/sdmxml/schemas/v2_1';

/** An SDMX-ML 2.1 data message. Its header is on line 1, and the data sets begin on line 2. */
export function dataMessage(
  root,
  dataSets,
  { dsd = 'ECB_PRICES1', test = false, at = 'TIME_PERIOD', header = '' } = {},
) {
  const structure = dsd
    ? `<m:Structure structureID="S" dimensionAtObservation="${at}"><c:Structure><Ref agencyID="ECB" id="${dsd}" version="1.0"/></c:Structure></m:Structure>`
    : '';
  const namespaces = `xmlns:m="${BASE}/message" xmlns:c="${BASE}/common" xmlns:g="${BASE}/data/generic" xmlns:ss="${BASE}/data/structurespecific"`;
  return `<m:${root} ${namespaces}><m:Header><m:ID>T</m:ID><m:Test>${test}</m:Test>${structure}${header}</m:Header>\n${dataSets}\n</m:${root}>\n`;
}

/** A structure-specific message with one data set. */
export function specific(content, { action = 'Replace', attributes = '', ...options } = {}) {
  return dataMessage(
    'StructureSpecificData',
    `<m:DataSet ss:structureRef="S" ss:action="${action}" ${attributes}>${content}</m:DataSet>`,
    options,
  );
}

/** An SDMX-ML 2.1 structure message with what `codelist`, `dataflow` and the like return. */
export function structureMessage(...lists) {
  const namespaces = `xmlns:m="${BASE}/message" xmlns:s="${BASE}/structure" xmlns:c="${BASE}/common"`;
  return `<m:Structure ${namespaces}><m:Header><m:ID>T</m:ID></m:Header><m:Structures>${lists.join('\n')}</m:Structures></m:Structure>`;
}

export function codelist(id, codes, version = '1.0') {
  const items = Object.entries(codes).map(
    ([code, name]) => `<s:Code id="${code}"><c:Name xml:lang="en">${name}</c:Name></s:Code>`,
  );
  return `<s:Codelists><s:Codelist agencyID="ECB" id="${id}" version="${version}"><c:Name>${id}</c:Name>${items.join('')}</s:Codelist></s:Codelists>`;
}

export function dataflow(id, dsd) {
  const structure = `<s:Structure><Ref agencyID="ECB" id="${dsd}" version="1.0"/></s:Structure>`;
  return `<s:Dataflows><s:Dataflow agencyID="ECB" id="${id}" version="1.0"><c:Name>${id}</c:Name>${structure}</s:Dataflow></s:Dataflows>`;
}

/** A DSD. Dimensions are `{ id: codelist }`, and attributes `{ id: [relationship, codelist] }`. */
export function dataStructure(id, dimensions, attributes = {}) {
  const ref = (name, target) => `<s:${name}><Ref id="${target}"/></s:${name}>`;
  const component = (name, own, list, more = '', rest = '') =>
    `<s:${name} id="${own}" ${more}><s:ConceptIdentity><Ref agencyID="ECB" maintainableParentID="ECB_CONCEPTS" id="${own}"/></s:ConceptIdentity>` +
    (list
      ? `<s:LocalRepresentation><s:Enumeration><Ref agencyID="ECB" id="${list}"/></s:Enumeration></s:LocalRepresentation>`
      : '') +
    `${rest}</s:${name}>`;
  const ids = Object.keys(dimensions);
  const relationships = {
    observation: ref('PrimaryMeasure', 'OBS_VALUE'),
    series: ids.map((dimension) => ref('Dimension', dimension)).join(''),
    group: ref('Group', 'Sibling'),
    dataset: '<s:None/>',
  };
  const attributeList = Object.entries(attributes).map(([own, [level, list]]) =>
    component(
      'Attribute',
      own,
      list,
      'assignmentStatus="Conditional"',
      `<s:AttributeRelationship>${relationships[level]}</s:AttributeRelationship>`,
    ),
  );
  return `<s:DataStructures><s:DataStructure agencyID="ECB" id="${id}" version="1.0"><c:Name>${id}</c:Name><s:DataStructureComponents>
    <s:DimensionList>${ids.map((own) => component('Dimension', own, dimensions[own])).join('')}${component('TimeDimension', 'TIME_PERIOD')}</s:DimensionList>
    <s:Group id="Sibling">${ids
      .slice(1)
      .map((own) => `<s:GroupDimension>${ref('DimensionReference', own)}</s:GroupDimension>`)
      .join('')}</s:Group>
    <s:AttributeList>${attributeList.join('')}</s:AttributeList>
    <s:MeasureList>${component('PrimaryMeasure', 'OBS_VALUE')}</s:MeasureList>
  </s:DataStructureComponents></s:DataStructure></s:DataStructures>`;
}

export const PRICE_DIMENSIONS = { FREQ: 'CL_FREQ', REF_AREA: 'CL_AREA_EE', PRODUCT: 'CL_PRODUCT' };

export const PRICE_ATTRIBUTES = {
  OBS_STATUS: ['observation', 'CL_OBS_STATUS'],
  OBS_CONF: ['observation', 'CL_OBS_CONF'],
  OBS_COM: ['observation'],
  BREAKS: ['series'],
  CONF_STATUS: ['series', 'CL_OBS_CONF'],
  TITLE: ['group'],
  SOURCE_AGENCY: ['dataset'],
};

/** A flow without a family file, which has an attribute at every level. */
export const PRICES = structureMessage(
  dataflow('PRICES', 'ECB_PRICES1'),
  codelist('CL_PRODUCT', { BREAD: 'Bread', MILK: 'Milk' }),
  dataStructure('ECB_PRICES1', PRICE_DIMENSIONS, PRICE_ATTRIBUTES),
);

/** A content constraint. `target` is `[class, id]`, and `content` its regions and key sets. */
export function constraint(id, [kind, target], content, type = 'Allowed') {
  const attachment = `<s:ConstraintAttachment><s:${kind}><Ref agencyID="ECB" id="${target}" version="1.0"/></s:${kind}></s:ConstraintAttachment>`;
  return `<s:Constraints><s:ContentConstraint agencyID="ECB" id="${id}" version="1.0" type="${type}"><c:Name>${id}</c:Name>${attachment}${content}</s:ContentConstraint></s:Constraints>`;
}

/** A cube region. `members` maps each dimension to its codes, or to XML. A code that ends in `+` includes its children. */
export function region(members, include = true) {
  const values = (codes) =>
    codes.map((code) => `<c:Value cascadeValues="${code.endsWith('+')}">${code.replace('+', '')}</c:Value>`).join('');
  const listed = Object.entries(members).map(
    ([id, codes]) => `<c:KeyValue id="${id}">${Array.isArray(codes) ? values(codes) : codes}</c:KeyValue>`,
  );
  return `<s:CubeRegion include="${include}">${listed.join('')}</s:CubeRegion>`;
}

/** A key set. Each key maps dimensions to codes. */
export function keySet(keys, isIncluded = true) {
  const key = (codes) =>
    Object.entries(codes).map(([id, code]) => `<c:KeyValue id="${id}"><c:Value>${code}</c:Value></c:KeyValue>`);
  return `<s:DataKeySet isIncluded="${isIncluded}">${keys.map((codes) => `<s:Key>${key(codes).join('')}</s:Key>`).join('')}</s:DataKeySet>`;
}

/**
 * Structures on top of PRICES, with what the shipped families lack: other languages, annotations, nested categories,
 * a provider with its agreement, and constraints.
 */
export const EXTRAS = structureMessage(
  `<s:OrganisationSchemes><s:DataProviderScheme agencyID="ECB" id="DATA_PROVIDERS" version="1.0"><c:Name>Providers</c:Name>
    <s:DataProvider id="FR"><c:Name>Banque de France</c:Name></s:DataProvider></s:DataProviderScheme></s:OrganisationSchemes>
  <s:CategorySchemes><s:CategoryScheme agencyID="ECB" id="TOPICS" version="1.0"><c:Name>Topics</c:Name>
    <s:Category id="01"><c:Name>Economy</c:Name><s:Category id="01"><c:Name>Prices</c:Name></s:Category></s:Category>
    <s:Category id="02"><c:Name>Other</c:Name></s:Category></s:CategoryScheme></s:CategorySchemes>
  <s:Categorisations><s:Categorisation agencyID="ECB" id="FILED" version="1.0"><c:Name>Filed</c:Name>
    <s:Source><Ref agencyID="ECB" id="PRICES" version="1.0" class="Dataflow" package="datastructure"/></s:Source>
    <s:Target><Ref agencyID="ECB" maintainableParentID="TOPICS" id="01.01"/></s:Target></s:Categorisation></s:Categorisations>
  <s:Codelists><s:Codelist agencyID="ECB" id="CL_PRODUCT" version="1.0"><c:Name xml:lang="en">Products</c:Name><c:Name xml:lang="de">Waren</c:Name>
    <s:Code id="1"><c:Name>Food</c:Name></s:Code>
    <s:Code id="BREAD"><c:Annotations><c:Annotation id="n"><c:AnnotationTitle>t</c:AnnotationTitle><c:AnnotationURL>https://example.org/bread</c:AnnotationURL><c:AnnotationText>A &lt;note&gt;</c:AnnotationText></c:Annotation></c:Annotations>
      <c:Name xml:lang="en">Bread</c:Name><c:Name xml:lang="de">Brot, frisch</c:Name><c:Description xml:lang="en">Baked</c:Description><s:Parent><Ref id="1"/></s:Parent></s:Code>
  </s:Codelist></s:Codelists>
  <s:ProvisionAgreements><s:ProvisionAgreement agencyID="ECB" id="FRENCH_PRICES" version="1.0"><c:Name>French prices</c:Name>
    <s:StructureUsage><Ref agencyID="ECB" id="PRICES" version="1.0"/></s:StructureUsage>
    <s:DataProvider><Ref agencyID="ECB" maintainableParentID="DATA_PROVIDERS" id="FR"/></s:DataProvider></s:ProvisionAgreement></s:ProvisionAgreements>`,
  constraint(
    'FOOD',
    ['Dataflow', 'PRICES'],
    keySet([{ FREQ: 'A', REF_AREA: 'DE' }], false) +
      region({
        PRODUCT: ['1+'],
        TIME_PERIOD: '<c:TimeRange><c:AfterPeriod isInclusive="true">2000</c:AfterPeriod></c:TimeRange>',
      }),
  ),
);
