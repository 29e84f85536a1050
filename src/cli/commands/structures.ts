import type { Command } from 'commander';
import { withInput } from '../input.js';
import { onGateway, withStore, type StoreOptions } from '../options.js';
import { print, remark } from '../output.js';

export function addStructures(program: Command): void {
  withStore(program.command('structures').description('keep the structures').command('load'))
    .description('load codelists, concept schemes, DSDs and dataflows from a structure message')
    .argument('<file>', 'SDMX-ML 2.1; - is standard input')
    .option('--replace', 'drop the codes and concepts that the file does not list')
    .action(async (name: string, options: StoreOptions & { replace?: boolean }) => {
      const { loadStructures } = await import('../../gateway/load-structures.js');
      const { artefacts, notices, warnings } = await onGateway(options, (gateway) =>
        withInput(name, gateway.limits, (file) => loadStructures(gateway, file, options.replace === true)),
      );
      for (const { label, outcome } of artefacts) print(`${outcome} ${label}`);
      for (const notice of notices) remark(`notice: ${notice}`);
      for (const warning of warnings) remark(`warning: ${warning}`);
    });
}
