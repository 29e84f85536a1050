import { Attributes } from '../../model/data/attributes.js';
import { hasAttributes, type DataMessage } from '../../model/queries/message.js';
import { TIME_PERIOD } from '../../model/structures/structure.js';
import { writeSeriesInChunks } from '../chunks.js';
import { requireOneFlow, type DataWriter } from '../format.js';
import { urnOf } from '../urn.js';
import { formatHeaderFields, NAMESPACES } from '../xml/sdmx.js';
import { attributeList, element, textElement, XML_DECLARATION } from '../xml/write.js';
import { collectGroups } from './groups.js';
import { XmlSeriesWriter } from './series-writer.js';
import { structureLinkOf, xmlName, type DataSyntax, type FlowDeclaration } from './syntax.js';

/** Creates the writer of SDMX-ML data messages in one syntax. Each data set has its groups first, then its series. */
export function createMessageWriter(syntax: DataSyntax): DataWriter {
  return async function* (message) {
    if (syntax.root === 'GenericTimeSeriesData') requireOneFlow(message);
    const declarations = declareFlows(message);
    yield formatOpening(syntax, message, declarations);
    for await (const dataSet of message.dataSets) {
      const seriesWriter = new XmlSeriesWriter(syntax, message, dataSet);
      const declaration = declarations.find(({ flow }) => flow === dataSet.flow)!;
      const groups = hasAttributes(message) ? await collectGroups(dataSet) : [];
      const dataSetGroup = groups.find(({ key }) => key.codes.every((code) => code === ''));
      yield syntax.openDataSet(
        declaration,
        dataSet,
        seriesWriter.attributePairs(dataSetGroup?.attributes ?? Attributes.none),
      );
      for (const { id, key, attributes } of groups.filter((group) => group !== dataSetGroup))
        yield syntax.group(declaration, id, seriesWriter.keyPairs(key), seriesWriter.attributePairs(attributes));
      yield* writeSeriesInChunks(dataSet, (series) => seriesWriter.write(series));
      yield `${seriesWriter.end()}</message:DataSet>\n`;
    }
    yield `</message:${syntax.root}>\n`;
  };
}

/**
 * Returns the header's declaration of each dataflow. Its `structureID` is the id of the DSD, because the R client rsdmx
 * looks a data set's `structureRef` up as such. A DSD that occurs again gets a number after its id.
 */
function declareFlows({ flows, observationDimension = TIME_PERIOD }: DataMessage): FlowDeclaration[] {
  const ids = flows.map(({ structure }) => xmlName(structure.definition.id));
  return flows.map((flow, at) => ({
    flow,
    id: ids.indexOf(ids[at]!) === at ? ids[at]! : `${ids[at]}-${at}`,
    prefix: `ns${at + 1}`,
    observationDimension,
  }));
}

/** Formats everything before the first data set: the XML declaration, the root's start tag and the header. */
function formatOpening(
  syntax: DataSyntax,
  { prepared, test, embargo }: DataMessage,
  declarations: readonly FlowDeclaration[],
): string {
  const { message, common } = NAMESPACES[syntax.mlVersion];
  const namespaces = { 'xmlns:message': message, 'xmlns:common': common, ...syntax.namespaces(declarations) };
  const structures = declarations.map((declaration) => {
    const link = structureLinkOf(declaration.flow);
    const { agency, id, version, type } = link;
    const reference = syntax.mlVersion === '3.0' ? urnOf(link) : element('Ref', { agencyID: agency, id, version });
    return element(
      'message:Structure',
      {
        structureID: declaration.id,
        dimensionAtObservation: declaration.observationDimension,
        ...syntax.declarationAttributes(declaration),
      },
      element(type === 'dataflow' ? 'common:StructureUsage' : 'common:Structure', {}, reference),
    );
  });
  const embargoDate = embargo ? textElement('message:EmbargoDate', embargo.toISOString()) : '';
  const header = element('message:Header', {}, formatHeaderFields('message', prepared, test), structures, embargoDate);
  return `${XML_DECLARATION}<message:${syntax.root}${attributeList(Object.entries(namespaces))}>\n${header}\n`;
}
