import type { LocalisedText } from '../../model/structures/artefact.js';
import { localise } from '../../model/structures/language.js';
import type { Component } from '../../model/structures/structure.js';
import type { Presentation } from '../format.js';
import { isLabel } from '../tables/header.js';
import { formatTextCell } from './cell.js';

/**
 * Formats ids for the `labels` option of SDMX-CSV. The code M is written `M` with `labels=id`, `M: Monthly` with
 * `labels=both`, and as the two cells `M,Monthly` with `labels=name`.
 */
export class LabelFormatter {
  /** What to append to a cell that has no name: an empty name cell with `labels=name`, and otherwise nothing. */
  readonly emptyName: string;

  constructor(private readonly presentation: Presentation) {
    this.emptyName = presentation.labels === 'name' ? ',' : '';
  }

  /** Formats an id, with its name if the option asks for names. */
  formatId(id: string, name: LocalisedText | undefined): string {
    const { labels = 'id', languages } = this.presentation;
    if (labels === 'id' || !name) return id + this.emptyName;
    return labels === 'both'
      ? formatTextCell(`${id}: ${localise(name, languages)}`)
      : `${id},${formatTextCell(localise(name, languages))}`;
  }

  /** Formats the heading of a component's column. */
  formatHeading({ id, name }: Pick<Component, 'id' | 'name'>): string {
    // On reading, a column of names is recognised by its heading. So a name that looks like an id is changed.
    const text = localise(name, this.presentation.languages);
    return this.formatId(id, isLabel(text) ? name : { en: text.toLowerCase().replaceAll('_', ' ') });
  }

  /** Formats an attribute's value, which is a code or free text. */
  formatAttribute({ codelist, codes }: Component, text: string): string {
    return codelist ? this.formatId(text, codes?.get(text)?.name) : formatTextCell(text) + this.emptyName;
  }
}
