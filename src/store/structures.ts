import { randomInt } from 'node:crypto';
import type { Knex } from 'knex';
import { labelOf, type Artefact, type StoredArtefact } from '../model/structures/artefact.js';

interface StructureRow {
  label: string;
  replaces: number;
  artefact: string;
}

/** The artefacts that compilers have loaded. The shipped ones are read from the package. */
export class Structures {
  constructor(private readonly db: Knex) {}

  async all(): Promise<StoredArtefact[]> {
    const rows = await this.db<StructureRow>('structures').orderBy('label');
    return rows.map((row) => ({ artefact: JSON.parse(row.artefact) as Artefact, replaces: row.replaces === 1 }));
  }

  async save(loaded: readonly StoredArtefact[]): Promise<void> {
    for (const { artefact, replaces } of loaded) {
      const row = { label: labelOf(artefact), replaces: Number(replaces), artefact: JSON.stringify(artefact) };
      await this.db<StructureRow>('structures').insert(row).onConflict('label').merge();
    }
    await this.touch();
  }

  async remove(label: string): Promise<void> {
    await this.db<StructureRow>('structures').where({ label }).delete();
    await this.touch();
  }

  private async touch(): Promise<void> {
    // A count could come again after a restore, for other structures.
    await this.db('ledger').update({ structures_revision: randomInt(1, 2 ** 31) });
  }
}
