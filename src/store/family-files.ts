import type { Knex } from 'knex';
import type { OperatorFile } from '../model/families/operator-file.js';
import { changeStructuresRevision } from './structures.js';

interface FamilyFilesRow {
  id: number;
  files: string;
}

/** The record of the operator's family files and codelists. Every run that is given no files of its own uses these. */
export class FamilyFiles {
  constructor(private readonly db: Knex) {}

  /** Returns the recorded files, in the order in which they are loaded. The list is empty if none are recorded. */
  async all(): Promise<OperatorFile[]> {
    const row = await this.db<FamilyFilesRow>('family_files').first('files');
    return row ? (JSON.parse(row.files) as OperatorFile[]) : [];
  }

  /** Replaces the whole record, and tells every process that its cached structures and rules are stale. */
  async replace(files: readonly OperatorFile[]): Promise<void> {
    await this.db<FamilyFilesRow>('family_files')
      .insert({ id: 1, files: JSON.stringify(files) })
      .onConflict('id')
      .merge();
    await changeStructuresRevision(this.db);
  }
}
