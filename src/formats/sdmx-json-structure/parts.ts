import {
  representationLinks,
  type Annotation,
  type LocalisedText,
  type Nameable,
  type Representation,
} from '../../model/structures/artefact.js';
import { localise, type Languages } from '../../model/structures/language.js';
import { urnOf } from '../urn.js';
import type { MlVersion } from '../xml/sdmx.js';

/** An object that is ready for `JSON.stringify`, which leaves out the members that are undefined. */
export type JsonObject = Record<string, unknown>;

const NUMERIC_FACETS = /^(interval|(start|end|min|max)Value|(min|max)Length|decimals)$/;

/** Returns the list, or undefined if it is empty. The schemas of SDMX-JSON allow no empty list. */
export function nonEmpty<T>(list: readonly T[] | undefined): readonly T[] | undefined {
  return list?.length ? list : undefined;
}

/** Serialises the parts that all artefacts share, for one version of SDMX-JSON and in the caller's languages. */
export class JsonArtefactSerializer {
  constructor(
    /** The version of the information model. SDMX-JSON 1.0 has that of SDMX-ML 2.1, and 2.0 that of SDMX-ML 3.0. */
    readonly mlVersion: MlVersion,
    private readonly languages: Languages,
  ) {}

  get isSdmx3(): boolean {
    return this.mlVersion === '3.0';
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
    return nonEmpty(list)?.map(({ id, title, type, url, text, value }) => ({
      id,
      title,
      type,
      value: this.isSdmx3 ? value : undefined,
      ...this.texts('text', text),
      links: url ? [{ rel: 'self', href: url }] : undefined,
    }));
  }

  /**
   * Returns a codelist reference or a text format. SDMX 3.0 has no measure dimension, and so no concept scheme here.
   */
  representation(representation: Representation | undefined): JsonObject | undefined {
    if (!representation || (this.isSdmx3 && representation.conceptScheme)) return undefined;
    const [scheme] = representationLinks(representation);
    if (scheme)
      return {
        enumeration: urnOf(scheme),
        enumerationFormat: representation.codeFacets && this.facets(representation.codeFacets),
      };
    return { [this.isSdmx3 ? 'format' : 'textFormat']: this.facets(representation.facets ?? {}) };
  }

  private facets(facets: Readonly<Record<string, string>>): JsonObject {
    const typed = (name: string, text: string): unknown => {
      if (NUMERIC_FACETS.test(name)) return Number(text);
      return name.startsWith('is') ? ['true', '1'].includes(text) : text;
    };
    return Object.fromEntries(
      Object.entries(facets).map(([name, text]) => [
        name === 'textType' && this.isSdmx3 ? 'dataType' : name,
        typed(name, text),
      ]),
    );
  }

  /** Returns a text in the caller's language under `name`, and in all its languages under the plural of `name`. */
  private texts(name: string, texts: LocalisedText | undefined): JsonObject {
    return texts ? { [name]: localise(texts, this.languages), [`${name}s`]: texts } : {};
  }
}
