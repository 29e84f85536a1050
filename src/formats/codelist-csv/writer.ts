import { GatewayError } from '../../model/errors.js';
import type { StructureMessage } from '../../model/queries/message.js';
import { localise, type Languages } from '../../model/structures/language.js';
import { formatTextCell } from '../csv/cell.js';

/** Writes a codelist as CSV with the columns `code,name,parent`. Throws unless the message is one full codelist. */
export function* writeCodes(
  { returnedArtefacts: excerpts }: StructureMessage,
  languages: Languages,
): Generator<string> {
  const [first, another] = excerpts;
  if (another || first?.artefact.type !== 'codelist' || first.extent !== 'full')
    throw new GatewayError(
      'not-acceptable',
      'CSV holds one codelist in full, without references. Ask for that, or for SDMX-ML or SDMX-JSON.',
    );
  yield 'code,name,parent\r\n';
  for (const { id, name, parent = '' } of first.artefact.items)
    yield `${id},${formatTextCell(localise(name, languages))},${parent}\r\n`;
}
