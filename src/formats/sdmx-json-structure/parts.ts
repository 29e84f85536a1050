import {
  representationLinks,
  type Annotation,
  type Nameable,
  type Representation,
  type Texts,
} from '../../model/structures/artefact.js';
import { localised, type Languages } from '../../model/structures/language.js';
import { urnOf } from '../urn.js';
import type { MlVersion } from '../xml/sdmx.js';

export type JsonObject = Record<string, unknown>;

const NUMERIC_FACETS = /^(interval|(start|end|min|max)Value|(min|max)Length|decimals)$/;

/** The schemas take no empty list. */
export function some<T>(list: readonly T[] | undefined): readonly T[] | undefined {
  return list?.length ? list : undefined;
}

/** Spells the parts that all artefacts share, in one version of SDMX-JSON and for one reader. */
export class ArtefactSerializer {
  constructor(
    /** SDMX-JSON 1.0 has the model of SDMX-ML 2.1, and 2.0 that of 3.0. */
    readonly edition: MlVersion,
    private readonly languages: Languages,
  ) {}

  get is3(): boolean {
    return this.edition === '3.0';
  }

  nameable({ id, name, description, annotations }: Nameable): JsonObject {
    return {
      id,
      ...this.texts('name', name),
      ...this.texts('description', description),
      annotations: this.annotations(annotations),
    };
  }

  annotations(list: readonly Annotation[] | undefined): readonly JsonObject[] | undefined {
    return some(list)?.map(({ id, title, type, url, text, value }) => ({
      id,
      title,
      type,
      value: this.is3 ? value : undefined,
      ...this.texts('text', text),
      links: url ? [{ rel: 'self', href: url }] : undefined,
    }));
  }

  representation(given: Representation | undefined): JsonObject | undefined {
    if (!given || (this.is3 && given.conceptScheme)) return undefined;
    const [scheme] = representationLinks(given);
    if (scheme)
      return { enumeration: urnOf(scheme), enumerationFormat: given.codeFacets && this.facets(given.codeFacets) };
    return { [this.is3 ? 'format' : 'textFormat']: this.facets(given.facets ?? {}) };
  }

  private facets(given: Readonly<Record<string, string>>): JsonObject {
    const typed = (name: string, text: string): unknown =>
      NUMERIC_FACETS.test(name) ? Number(text) : name.startsWith('is') ? ['true', '1'].includes(text) : text;
    return Object.fromEntries(
      Object.entries(given).map(([name, text]) => [
        name === 'textType' && this.is3 ? 'dataType' : name,
        typed(name, text),
      ]),
    );
  }

  private texts(name: string, given: Texts | undefined): JsonObject {
    return given ? { [name]: localised(given, this.languages), [`${name}s`]: given } : {};
  }
}
