import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** Each layer of src/, and the layers that it may import. docs/architecture.md gives the reasons. */
const LAYERS = {
  model: [],
  formats: ['model'],
  rules: ['model'],
  store: ['model'],
  gateway: ['model', 'formats', 'rules', 'store'],
  http: ['model', 'formats', 'gateway'],
  library: ['model', 'formats', 'gateway', 'http'],
  cli: ['model', 'formats', 'gateway', 'http', 'library'],
};

function importRule(layer) {
  const barred = Object.keys(LAYERS).filter((other) => other !== layer && !LAYERS[layer].includes(other));
  const patterns = [{ regex: '^#src/', message: 'That alias is for tests.' }];
  if (barred.length > 0) {
    const message = `src/${layer} may import: ${LAYERS[layer].join(', ') || 'nothing'}.`;
    patterns.push({ regex: `^(\\.\\./)+(${barred.join('|')})/`, message });
  }
  if (layer === 'model') patterns.push({ regex: '^[^.]', message: 'The model depends on no package.' });
  if (layer === 'rules') patterns.push({ regex: '^node:', message: 'Rules are pure functions.' });
  if (layer !== 'store') patterns.push({ regex: '^(knex|sqlite3|pg)$', message: 'All SQL lives in src/store.' });
  return { files: [`src/${layer}/**/*.ts`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

const FAMILY_NAME = '/(^|[^A-Za-z])(BSI|MIR|SSI|OFI)([^A-Za-z]|$)/';

export default typescript.config(
  { ignores: ['dist/'] },
  js.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: ['**/*.{ts,tsx}'],
    extends: [typescript.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  ...Object.keys(LAYERS).map(importRule),
  {
    files: ['src/web/**/*.{ts,tsx}'],
    languageOptions: { globals: globals.browser },
    rules: {
      '@typescript-eslint/no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              regex: `^(node:|(\\.\\./)+(${Object.keys(LAYERS).join('|')})/)`,
              allowTypeImports: true,
              message: 'The web app is a client of the HTTP API, and takes only types from the rest.',
            },
          ],
        },
      ],
    },
  },
  {
    files: ['src/**/*.{ts,tsx}'],
    ignores: ['src/cli/demo/**'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector: `Literal[value=${FAMILY_NAME}], TemplateElement[value.raw=${FAMILY_NAME}]`,
          message: 'A key family is data: put what is particular to it into its family file.',
        },
      ],
    },
  },
  {
    // The library runs inside its caller's process, so it must not print, exit or handle signals.
    files: ['src/library/**/*.ts'],
    rules: { 'no-restricted-globals': ['error', 'process', 'console'] },
  },
  { files: ['test/**/*.js'], languageOptions: { globals: globals.mocha } },
  { files: ['test/browser/*.js'], languageOptions: { globals: globals.browser } },
);
