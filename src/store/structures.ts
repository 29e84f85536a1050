import { randomInt } from 'node:crypto';
import type { Knex } from 'knex';
import { labelOf, type Artefact, type StoredArtefact } from '../model/structures/artefact.js';

interface StructureRow {
  label: string;
  replaces: number;
  artefact: string;
}

/** The artefacts that compilers have loaded. The built-in artefacts are not stored, but read from the package. */
export class Structures {
  constructor(private readonly db: Knex) {}

  async all(): Promise<StoredArtefact[]> {
    const rows = await this.db<StructureRow>('structures').orderBy('label');
    return rows.map((row) => ({ artefact: JSON.parse(row.artefact) as Artefact, replaces: row.replaces === 1 }));
  }

  /** Saves artefacts. Each replaces any stored artefact with the same type and identity. */
  async save(artefacts: readonly StoredArtefact[]): Promise<void> {
    for (const { artefact, replaces } of artefacts) {
      const row = { label: labelOf(artefact), replaces: Number(replaces), artefact: JSON.stringify(artefact) };
      await this.db<StructureRow>('structures').insert(row).onConflict('label').merge();
    }
    await changeStructuresRevision(this.db);
  }

  /** Deletes the artefact with this label, as `labelOf` gives it. */
  async remove(label: string): Promise<void> {
    await this.db<StructureRow>('structures').where({ label }).delete();
    await changeStructuresRevision(this.db);
  }
}

/** Changes the structures revision in the ledger, which tells every process that its cached structures are stale. */
export async function changeStructuresRevision(db: Knex): Promise<void> {
  // The revision is random, because after a restore a counter could reach the same number with other structures.
  await db('ledger').update({ structures_revision: randomInt(1, 2 ** 31) });
}
