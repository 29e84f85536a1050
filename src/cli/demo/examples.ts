/** What each command's help shows. They name the families, which only the demo may do. */
export const EXAMPLES: Readonly<Record<string, readonly string[]>> = {
  '': ['sdmx-gateway demo', 'sdmx-gateway help import'],
  serve: ['sdmx-gateway serve --db gateway.db --port 8080 --public'],
  demo: ['sdmx-gateway demo --port 8080'],
  import: ['sdmx-gateway import loans.csv rates.xml --db gateway.db'],
  export: ['sdmx-gateway export BSI M.DE+FR.N.A.A20 --start 2024 --format sdmx-csv-2.0 --db gateway.db'],
  validate: ['sdmx-gateway validate loans.csv', 'sdmx-gateway validate rates.xml --structure exr-structure.xml'],
  convert: ['sdmx-gateway convert loans.csv --to structurespecificdata > loans.xml'],
  send: ['SDMX_GATEWAY_TOKEN=... sdmx-gateway send loans.csv --url http://127.0.0.1:8080 --note "late bank report"'],
  'accounts add': ['sdmx-gateway accounts add ncb-de --role reporter --area DE --flow BSI --flow MIR'],
  'accounts list': ['sdmx-gateway accounts list --db gateway.db'],
  'accounts revoke': ['sdmx-gateway accounts revoke ncb-de'],
  'structures load': ['sdmx-gateway structures load exr-structure.xml --db gateway.db'],
  verify: ['sdmx-gateway verify --db gateway.db'],
};
