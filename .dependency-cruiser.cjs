// Checks the imports for circles. eslint.config.js has the rules for which layer may import which.
const { readdirSync } = require('node:fs');

/** The layers whose folders are features. */
const LAYERS = ['model', 'formats', 'rules', 'gateway'];

const features = LAYERS.flatMap((layer) =>
  readdirSync(`${__dirname}/src/${layer}`, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => `src/${layer}/${name}`),
);

module.exports = {
  forbidden: [
    { name: 'no-circle-of-files', severity: 'error', from: {}, to: { circular: true } },
    {
      name: 'no-circle-of-features',
      severity: 'error',
      scope: 'folder',
      from: { path: `^(${features.join('|')})$` },
      to: { circular: true },
    },
    {
      name: 'commit-imports-no-feature',
      comment: 'A feature takes part in a commit as a step, which open.ts names.',
      severity: 'error',
      from: { path: '^src/gateway/commit/' },
      to: { path: '^src/gateway/', pathNot: '^src/gateway/commit/' },
    },
  ],
  options: { includeOnly: '^src/', tsPreCompilationDeps: true, tsConfig: { fileName: 'tsconfig.json' } },
};
