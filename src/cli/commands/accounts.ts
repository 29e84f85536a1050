import { InvalidArgumentError, Option, type Command } from 'commander';
import { accountStateAt, addAccount, listAccounts, revokeAccount } from '../../gateway/admin/accounts.js';
import { ROLES, type Role } from '../../model/access/caller.js';
import { parseCutoff } from '../../model/families/calendar.js';
import { addStoreOptions, collectValues, type StoreOptions } from '../options.js';
import { print, printNotice, printTable } from '../output.js';
import { withGateway } from '../store.js';

interface AddAccountFlags extends StoreOptions {
  role: Role;
  area?: string[];
  flow?: string[];
  early?: boolean;
  expires?: Date;
}

/** Adds `accounts add`, `accounts list` and `accounts revoke`. */
export function addAccountsCommand(program: Command): void {
  const accounts = program.command('accounts').description('add, list and revoke accounts');
  addStoreOptions(accounts.command('add'))
    .description('add an account, and print its token: this once only')
    .argument('<name>')
    .addOption(new Option('--role <role>').choices(ROLES).makeOptionMandatory())
    .option('--area <code>', "a reporter's reference area (repeatable)", collectValues)
    .option('--flow <id>', "a reporter's flow (repeatable); without it, those that have a family file", collectValues)
    .option('--early', 'lets a consumer read scheduled flows before they are published')
    .option('--expires <date>', 'the last day, in Frankfurt, on which the token works; or an ISO time', parseExpiry)
    .action((name: string, options: AddAccountFlags) =>
      withGateway(options, async (gateway) => {
        const { role, area: areas, flow: flows, early, expires: expiresAt } = options;
        print(await addAccount(gateway, { name, role, areas, flows, early, expiresAt }));
        if (expiresAt && expiresAt <= gateway.clock()) printNotice('warning: This token has expired already.');
      }),
    );

  addStoreOptions(accounts.command('list'))
    .description('list the accounts')
    .action((options: StoreOptions) =>
      withGateway(options, async (gateway) => {
        const rows = (await listAccounts(gateway)).map((account) => {
          const { name, role, areas, flows, early, expiresAt } = account;
          return [
            name,
            early ? `${role},early` : role,
            areas.join() || '-',
            flows.join() || '-',
            expiresAt?.toISOString() ?? '-',
            accountStateAt(account, gateway.clock()),
          ];
        });
        printTable([['NAME', 'ROLE', 'AREAS', 'FLOWS', 'EXPIRES', 'STATE'], ...rows]);
      }),
    );

  addStoreOptions(accounts.command('revoke'))
    .description("end an account's token at once")
    .argument('<name>')
    .action((name: string, options: StoreOptions) =>
      withGateway(options, async (gateway) => {
        await revokeAccount(gateway, name);
        print(`${name} is revoked`);
      }),
    );
}

function parseExpiry(text: string): Date {
  const expiry = parseCutoff(text)?.at;
  if (expiry) return expiry;
  throw new InvalidArgumentError('Write a date like 2027-12-31, or a time like 2027-12-31T18:00:00Z.');
}
