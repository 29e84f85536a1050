/**
 * The examples that `--help` shows, by the words of the command. They are kept with the demo because they name key
 * families such as BSI, which no other source file may do.
 */
export const HELP_EXAMPLES: Readonly<Record<string, readonly string[]>> = {
  '': ['sdmx-gateway demo', 'sdmx-gateway help import'],
  serve: ['sdmx-gateway serve --db gateway.db --port 8080 --public'],
  demo: ['sdmx-gateway demo --port 8080'],
  import: ['sdmx-gateway import loans.csv rates.xml --db gateway.db'],
  export: ['sdmx-gateway export BSI M.DE+FR.N.A.A20 --start 2024 --format sdmx-csv-2.0 --db gateway.db'],
  validate: ['sdmx-gateway validate loans.csv', 'sdmx-gateway validate rates.xml --structure exr-structure.xml'],
  convert: ['sdmx-gateway convert loans.csv --to structurespecificdata > loans.xml'],
  send: ['SDMX_GATEWAY_TOKEN=... sdmx-gateway send loans.csv --url http://127.0.0.1:8080 --note "late bank report"'],
  template: ['sdmx-gateway template BSI --area DE --period 2026-09 > report.xlsx'],
  'accounts add': ['sdmx-gateway accounts add ncb-de --role reporter --area DE --flow BSI --flow MIR'],
  'accounts list': ['sdmx-gateway accounts list --db gateway.db'],
  'accounts revoke': ['sdmx-gateway accounts revoke ncb-de'],
  'structures load': [
    'sdmx-gateway structures load exr-structure.xml --db gateway.db',
    'sdmx-gateway structures load items.csv --codelist CL_BS_ITEM',
  ],
  'families show': ['sdmx-gateway families show --db gateway.db', 'sdmx-gateway families show bsi.yaml > bsi.yaml'],
  'families clear': ['sdmx-gateway families clear --db gateway.db'],
  'calendar load': ['sdmx-gateway calendar load calendar-2027.csv'],
  'expected load': ['sdmx-gateway expected load expected.csv'],
  status: ['sdmx-gateway status --flow BSI --period 2026-09'],
  'transmissions list': ['sdmx-gateway transmissions list --status held'],
  'transmissions show': ['sdmx-gateway transmissions show 17'],
  'transmissions approve': ['sdmx-gateway transmissions approve 17 --reason "confirmed with the bank"'],
  'transmissions reject': ['sdmx-gateway transmissions reject 17 --reason "send it with the next report"'],
  'findings list': ['sdmx-gateway findings list --flow BSI --area DE'],
  'findings accept': ['sdmx-gateway findings accept 4 --reason "a bank was taken over"'],
  compile: ['sdmx-gateway compile BSI --dry-run', 'sdmx-gateway compile BSI && sdmx-gateway compile MIR'],
  formula: ['sdmx-gateway formula BSI M.U2.N.A.A20.A.4.U2.2240.Z01.E 2026-06'],
  audit: ['sdmx-gateway audit --last 20'],
  backup: ['sdmx-gateway backup monday.backup --db gateway.db'],
  restore: ['sdmx-gateway restore monday.backup --db postgres://gateway@db.example.org/sdmx'],
  verify: ['sdmx-gateway verify --db gateway.db'],
};
