import { Argument, type Command } from 'commander';
import type { Gateway } from '../../gateway/gateway.js';
import {
  addPublication,
  cancelPublication,
  listPublications,
  setPublicationMode,
  type PublicationEntry,
} from '../../gateway/publications/publications.js';
import { callerWithRole } from '../../model/access/caller.js';
import { parsePublicationTime, PUBLICATION_MODES, type PublicationMode } from '../../model/vintages/publication.js';
import { addStoreOptions, parseId, toArgumentParser, type StoreOptions } from '../options.js';
import { print, printNotice, printTable } from '../output.js';
import { withExistingGateway, withGateway } from '../store.js';

type PublicationsFlags = StoreOptions & { json?: boolean };

const COMPILER = callerWithRole('compiler');
const FLOW_HELP = 'ID, AGENCY,ID or AGENCY,ID,VERSION';

/** Adds `publications mode`, `add`, `list` and `cancel`. */
export function addPublicationsCommand(program: Command): void {
  const publications = program.command('publications').description('publish flows by hand, at set times');
  const addSubcommand = (name: string, description: string): Command =>
    addStoreOptions(publications.command(name)).description(description).option('--json', 'print lines of JSON');

  addSubcommand('mode', 'keep new data of a flow back until they are published, or make them public at once')
    .argument('<flow>', FLOW_HELP)
    .addArgument(new Argument('<mode>', '"immediate" also opens all that is unpublished').choices(PUBLICATION_MODES))
    .action((flow: string, mode: PublicationMode, options: PublicationsFlags) =>
      // A new store is created, so that a flow can be scheduled before its first data arrive.
      withGateway(options, async (gateway) => {
        const result = await setPublicationMode(gateway, COMPILER, flow, mode);
        print(options.json ? JSON.stringify(result) : `${result.flow} is ${result.mode}`);
      }),
    );

  addSubcommand('add', 'fix a scheduled flow as it stands, and open that state at a time')
    .argument('<flow>', FLOW_HELP)
    .option(
      '--at <time>',
      'an ISO time, which is Frankfurt time if it has no zone; by default at once',
      toArgumentParser(parsePublicationTime),
    )
    .action((flow: string, options: PublicationsFlags & { at?: Date }) =>
      withExistingGateway(options, async (gateway) => {
        const publication = await addPublication(gateway, COMPILER, flow, options.at);
        printPublication(publication, options);
        await warnOfOvertaking(gateway, publication);
      }),
    );

  addSubcommand('list', 'list the publications, newest first, and the scheduled flows')
    .argument('[flow]', FLOW_HELP)
    .action(async (flow: string | undefined, options: PublicationsFlags) => {
      const list = await withExistingGateway(options, (gateway) => listPublications(gateway, COMPILER, flow));
      if (options.json) return list.publications.forEach((publication) => print(JSON.stringify(publication)));
      const rows = list.publications.map((entry) => [
        String(entry.id),
        entry.flow,
        entry.status,
        entry.at,
        entry.addedAt,
        entry.addedBy,
      ]);
      printTable([['ID', 'FLOW', 'STATUS', 'AT', 'ADDED', 'BY'], ...rows]);
      for (const { flow: name, mode, hasUnpublished } of list.flows)
        if (mode === 'scheduled') print(`${name} is scheduled${hasUnpublished ? ', and has unpublished data' : ''}`);
    });

  addSubcommand('cancel', 'cancel a coming publication')
    .argument('<id>', 'its id in the list', parseId)
    .action((id: number, options: PublicationsFlags) =>
      withExistingGateway(options, async (gateway) =>
        printPublication(await cancelPublication(gateway, COMPILER, id), options),
      ),
    );
}

function printPublication(publication: PublicationEntry, { json }: PublicationsFlags): void {
  const { id, flow, status, at } = publication;
  const state = status === 'cancelled' ? 'is cancelled' : `${status === 'opened' ? 'opened' : 'opens'} at ${at}`;
  print(json ? JSON.stringify(publication) : `publication ${id} of ${flow} ${state}`);
}

/** A publication takes in all earlier data of its flow, even those that another one was to open at a later time. */
async function warnOfOvertaking(gateway: Gateway, added: PublicationEntry): Promise<void> {
  const { publications } = await listPublications(gateway, COMPILER, added.flow);
  for (const { id, status, at } of publications)
    if (added.status === 'coming' && status === 'coming' && at > added.at)
      printNotice(`warning: This also opens the data of publication ${id}, which is announced for ${at}.`);
}
