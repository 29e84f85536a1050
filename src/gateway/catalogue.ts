import { createHash } from 'node:crypto';
import {
  itemLookup,
  labelOf,
  type Artefact,
  type Constraint,
  type Dataflow,
  type DataStructure,
  type StoredArtefact,
} from '../model/structures/artefact.js';
import { providerOf, type Flow, type AppliedConstraint } from '../model/families/flow.js';
import { formatReference } from '../model/structures/identity.js';
import { Structure } from '../model/structures/structure.js';
import { byteOrder } from '../model/text.js';
import { mergeWithBuiltIn } from '../rules/structures/merge.js';
import type { FamilyDefinitions } from './families/load.js';

/** All structures at one moment: the shipped ones, with what compilers have loaded on top. */
export class Catalogue {
  /** By label, in order of label. */
  readonly artefacts: ReadonlyMap<string, Artefact>;
  /** The dataflows whose DSD is at hand. */
  readonly flows: readonly Flow[];
  /** Changes whenever any structure does. */
  readonly fingerprint: string;
  private readonly structures = new Map<string, Structure>();

  constructor(definitions: FamilyDefinitions, loaded: readonly StoredArtefact[]) {
    const artefacts = new Map(definitions.artefacts);
    for (const one of loaded) {
      const below = definitions.artefacts.get(labelOf(one.artefact));
      artefacts.set(labelOf(one.artefact), below ? mergeWithBuiltIn(below, one) : one.artefact);
    }
    this.artefacts = new Map([...artefacts].sort(([a], [b]) => byteOrder(a, b)));

    this.fingerprint = loaded
      .reduce((hash, one) => hash.update(JSON.stringify(one)), createHash('sha256').update(definitions.fingerprint))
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
      const family = definitions.families.get(label);
      const sharing = dataflows.filter(
        (other) => formatReference(other.structure) === formatReference(dataflow.structure),
      );
      return structure
        ? { ...this.flowOf(dataflow, structure), family, ownsStructure: family !== undefined || sharing.length === 1 }
        : [];
    });
  }

  /** Each DSD, standing in as a flow. */
  get bareStructures(): Flow[] {
    return [...this.structures.values()].map((structure) => this.flowOf(structure.definition, structure));
  }

  /** The flows, and each DSD that has none. Only files that are read without a store get these. */
  get flowsAndStructures(): Flow[] {
    return [
      ...this.flows,
      ...this.bareStructures.filter(({ structure }) => !this.flows.some((flow) => flow.structure === structure)),
    ];
  }

  private flowOf(source: Dataflow | DataStructure, structure: Structure): Flow {
    const { agency, id, version, name, type } = source;
    const [identity, label, all] = [{ agency, id, version }, formatReference(source), [...this.artefacts.values()]];
    const isStructure = type === 'datastructure';
    const agreements = all
      .filter((one) => one.type === 'provisionagreement')
      .filter(({ flow }) => !isStructure && formatReference(flow) === label);
    const restrictionsOf = (constraint: Constraint): AppliedConstraint[] => {
      if (constraint.provider) return isStructure ? [] : [{ constraint, area: constraint.provider.id }];
      return constraint.attachedTo.flatMap((link) => {
        const area =
          link.type === 'provisionagreement' ? providerOf({ identity, structure, agreements }, link) : undefined;
        return area !== undefined || [source, structure.definition].map(labelOf).includes(labelOf(link))
          ? { constraint, area }
          : [];
      });
    };
    const restrictions = all.flatMap((one) =>
      one.type === 'contentconstraint' && one.role === 'Allowed' ? restrictionsOf(one) : [],
    );
    return { identity, label, name, structure, isStructure, ownsStructure: true, agreements, restrictions };
  }
}
