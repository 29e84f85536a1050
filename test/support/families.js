import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import YAML from 'yaml';
import { aFolder } from './cleanup.js';

/** A folder for `--families`. It has a copy of one shipped family file, which `edit` has changed in place. */
export function familiesWith(name, edit) {
  const family = YAML.parse(readFileSync(new URL(`../../families/${name}.yaml`, import.meta.url), 'utf8'), {
    schema: 'failsafe',
  });
  edit(family);
  const folder = aFolder();
  writeFileSync(join(folder, `${name}.yaml`), YAML.stringify(family));
  return folder;
}

/** The settings of a gateway that marks no secondary cells in BSI, so that only flags and locks hide anything. */
export const withoutSuppression = () => ({ families: familiesWith('bsi', (family) => (family.suppression = 'off')) });
