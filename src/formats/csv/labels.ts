import type { Texts } from '../../model/structures/artefact.js';
import { localised } from '../../model/structures/language.js';
import type { Component } from '../../model/structures/structure.js';
import type { Presentation } from '../format.js';
import { isLabel } from '../tables/header.js';
import { textCell } from './cell.js';

/** Writes ids alone, as `id: name`, or with the name in a column of its own. */
export class Labels {
  /** What follows a cell that has no name. */
  readonly gap: string;

  constructor(private readonly presentation: Presentation) {
    this.gap = presentation.labels === 'name' ? ',' : '';
  }

  named(id: string, name: Texts | undefined): string {
    const { labels = 'id', languages } = this.presentation;
    if (labels === 'id' || !name) return id + this.gap;
    return labels === 'both'
      ? textCell(`${id}: ${localised(name, languages)}`)
      : `${id},${textCell(localised(name, languages))}`;
  }

  heading({ id, name }: Pick<Component, 'id' | 'name'>): string {
    // A reader tells a column of names by its heading, so that must not look like an id.
    const text = localised(name, this.presentation.languages);
    return this.named(id, isLabel(text) ? name : { en: text.toLowerCase().replaceAll('_', ' ') });
  }

  value({ codelist, codes }: Component, text: string): string {
    return codelist ? this.named(text, codes?.get(text)?.name) : textCell(text) + this.gap;
  }
}
