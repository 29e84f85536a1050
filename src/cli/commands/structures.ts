import { InvalidArgumentError, type Command } from 'commander';
import { callerWithRole } from '../../model/access/caller.js';
import { labelOf, type ArtefactLink } from '../../model/structures/artefact.js';
import { parseReference } from '../../model/structures/identity.js';
import { withFileArgument } from '../input.js';
import { addStoreOptions, type StoreOptions } from '../options.js';
import { print, printNotice } from '../output.js';
import { withGateway } from '../store.js';

/** Adds `structures load`, which loads DSDs, dataflows, codelists and other artefacts into a store. */
export function addStructuresCommand(program: Command): void {
  addStoreOptions(program.command('structures').description('keep the structures').command('load'))
    .description('load the artefacts of a structure message, or one codelist from CSV')
    .argument('<file>', 'SDMX-ML 2.1 or 3.0, or CSV with the columns code,name,parent; - is standard input')
    .option('--replace', 'drop the codes and concepts that the file does not list')
    .option(
      '--codelist <name>',
      'the list that a CSV file holds: ID for one of the ECB, or AGENCY:ID(VERSION)',
      parseCodelist,
    )
    .action(async (name: string, options: StoreOptions & { replace?: boolean; codelist?: ArtefactLink }) => {
      const { loadStructures } = await import('../../gateway/structures/load.js');
      const { replace, codelist: expected } = options;
      const { artefacts, notices } = await withGateway(options, (gateway) =>
        withFileArgument(name, gateway.limits, (file) =>
          loadStructures(gateway, callerWithRole('compiler'), file, { replace, expected }),
        ),
      );
      for (const { link, outcome } of artefacts) print(`${outcome} ${labelOf(link)}`);
      for (const notice of notices) printNotice(`notice: ${notice}`);
      for (const warning of artefacts.flatMap(({ warnings }) => warnings)) printNotice(`warning: ${warning}`);
    });
}

function parseCodelist(text: string): ArtefactLink {
  const reference = parseReference(text);
  if (!reference) throw new InvalidArgumentError('Write it like CL_FREQ or ECB:CL_FREQ(1.0).');
  return { type: 'codelist', agency: reference.agency ?? 'ECB', id: reference.id, version: reference.version ?? '1.0' };
}
