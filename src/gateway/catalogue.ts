import { createHash } from 'node:crypto';
import { itemLookup, labelOf, type Artefact, type Dataflow, type Loaded } from '../model/artefact.js';
import type { Flow } from '../model/flow.js';
import { formatReference } from '../model/identity.js';
import { Structure } from '../model/structure.js';
import { byteOrder } from '../model/text.js';
import { overShipped } from '../rules/structure-merge.js';
import type { Shipped } from './families/shipped.js';

/** All structures at one moment: the shipped ones, with what compilers have loaded on top. */
export class Catalogue {
  /** By label, in order of label. */
  readonly artefacts: ReadonlyMap<string, Artefact>;
  /** The dataflows whose DSD is at hand. */
  readonly flows: readonly Flow[];
  /** Changes whenever any structure does. */
  readonly fingerprint: string;
  private readonly structures = new Map<string, Structure>();

  constructor(shipped: Shipped, loaded: readonly Loaded[]) {
    const artefacts = new Map(shipped.artefacts);
    for (const one of loaded) {
      const below = shipped.artefacts.get(labelOf(one.artefact));
      artefacts.set(labelOf(one.artefact), below ? overShipped(below, one) : one.artefact);
    }
    this.artefacts = new Map([...artefacts].sort(([a], [b]) => byteOrder(a, b)));

    this.fingerprint = loaded
      .reduce((hash, one) => hash.update(JSON.stringify(one)), createHash('sha256').update(shipped.fingerprint))
      .digest('hex');

    const items = itemLookup(artefacts);
    const dataflows: Dataflow[] = [];
    for (const artefact of this.artefacts.values()) {
      if (artefact.type === 'datastructure')
        this.structures.set(formatReference(artefact), new Structure(artefact, items));
      if (artefact.type === 'dataflow') dataflows.push(artefact);
    }
    this.flows = dataflows.flatMap((dataflow) => {
      const [label, structure] = [formatReference(dataflow), this.structures.get(formatReference(dataflow.structure))];
      const family = shipped.families.get(label);
      const sharing = dataflows.filter(
        (other) => formatReference(other.structure) === formatReference(dataflow.structure),
      );
      const { agency, id, version } = dataflow;
      const ownsStructure = family !== undefined || sharing.length === 1;
      return structure
        ? { identity: { agency, id, version }, label, structure, family, isStructure: false, ownsStructure }
        : [];
    });
  }

  /** The flows, and each DSD that has none standing in as one. Only files that are read without a store get these. */
  get flowsAndStructures(): Flow[] {
    const bare = [...this.structures].filter(
      ([, structure]) => !this.flows.some((flow) => flow.structure === structure),
    );
    return [
      ...this.flows,
      ...bare.map(([label, structure]) => ({
        identity: structure.definition,
        label,
        structure,
        isStructure: true,
        ownsStructure: true,
      })),
    ];
  }
}
