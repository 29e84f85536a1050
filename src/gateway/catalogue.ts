/*
 * The catalogue joins the artefacts from the family files and codelists with those that compilers have loaded, and
 * builds a `Flow` for each dataflow. For example, if a compiler has loaded a CL_AREA_EE with one more code, the
 * catalogue has the merged codelist, and every flow whose DSD uses that codelist accepts the new code.
 */
import { createHash } from 'node:crypto';
import { providerOf, type AppliedConstraint, type Flow } from '../model/families/flow.js';
import {
  buildItemLookup,
  labelOf,
  type Artefact,
  type Constraint,
  type Dataflow,
  type DataStructure,
  type StoredArtefact,
} from '../model/structures/artefact.js';
import { formatReference } from '../model/structures/identity.js';
import { Structure } from '../model/structures/structure.js';
import { compareBytes } from '../model/text.js';
import { mergeWithBuiltIn } from '../rules/structures/merge.js';
import type { FamilyDefinitions } from './families/load.js';

/** All structures at one moment. A catalogue never changes: loading or deleting a structure makes a new one. */
export class Catalogue {
  /** Every artefact by its label, sorted by label. */
  readonly artefacts: ReadonlyMap<string, Artefact>;
  /** The dataflows whose DSD is in the catalogue. A dataflow without its DSD cannot take or serve data. */
  readonly flows: readonly Flow[];
  /** A hash that changes whenever any structure changes. */
  readonly fingerprint: string;
  private readonly structures = new Map<string, Structure>();

  constructor(
    /** What the family files define. It changes with the store's record of them, as the structures do. */
    readonly definitions: FamilyDefinitions,
    loaded: readonly StoredArtefact[],
  ) {
    const artefacts = new Map(definitions.artefacts);
    for (const stored of loaded) {
      const label = labelOf(stored.artefact);
      const builtIn = definitions.artefacts.get(label);
      artefacts.set(label, builtIn ? mergeWithBuiltIn(builtIn, stored) : stored.artefact);
    }
    this.artefacts = new Map([...artefacts].sort(([a], [b]) => compareBytes(a, b)));

    const hash = createHash('sha256').update(definitions.fingerprint);
    for (const stored of loaded) hash.update(JSON.stringify(stored));
    this.fingerprint = hash.digest('hex');

    const items = buildItemLookup(artefacts);
    const dataflows: Dataflow[] = [];
    for (const artefact of this.artefacts.values()) {
      if (artefact.type === 'datastructure')
        this.structures.set(formatReference(artefact), new Structure(artefact, items));
      if (artefact.type === 'dataflow') dataflows.push(artefact);
    }
    this.flows = dataflows.flatMap((dataflow) => {
      const structureLabel = formatReference(dataflow.structure);
      const structure = this.structures.get(structureLabel);
      if (!structure) return [];
      const family = definitions.families.get(formatReference(dataflow));
      const flowsOfStructure = dataflows.filter((other) => formatReference(other.structure) === structureLabel);
      const ownsStructure = family !== undefined || flowsOfStructure.length === 1;
      return { ...this.buildFlow(dataflow, structure), family, ownsStructure };
    });
  }

  /** Every DSD in the form of a flow, for work that needs a structure and no dataflow, such as writing a schema. */
  get bareStructures(): Flow[] {
    return [...this.structures.values()].map((structure) => this.buildFlow(structure.definition, structure));
  }

  /** The flows, and each DSD that no flow uses. Only a file that is read without a store may name such a DSD. */
  get flowsAndStructures(): Flow[] {
    return [
      ...this.flows,
      ...this.bareStructures.filter(({ structure }) => !this.flows.some((flow) => flow.structure === structure)),
    ];
  }

  /** Builds the flow of a dataflow or of a bare DSD, with the provision agreements and constraints that apply to it. */
  private buildFlow(source: Dataflow | DataStructure, structure: Structure): Flow {
    const { agency, id, version, name, type } = source;
    const identity = { agency, id, version };
    const label = formatReference(source);
    const artefacts = [...this.artefacts.values()];
    const isBareDsd = type === 'datastructure';
    const agreements = artefacts
      .filter((artefact) => artefact.type === 'provisionagreement')
      .filter(({ flow }) => !isBareDsd && formatReference(flow) === label);
    // A constraint on a provider or on a provision agreement binds that provider's area only.
    // A constraint on the dataflow or on its DSD binds all areas.
    const applyConstraint = (constraint: Constraint): AppliedConstraint[] => {
      if (constraint.provider) return isBareDsd ? [] : [{ constraint, area: constraint.provider.id }];
      return constraint.attachedTo.flatMap((link) => {
        const area =
          link.type === 'provisionagreement' ? providerOf({ identity, structure, agreements }, link) : undefined;
        const applies = area !== undefined || [source, structure.definition].map(labelOf).includes(labelOf(link));
        return applies ? { constraint, area } : [];
      });
    };
    const appliedConstraints = artefacts.flatMap((artefact) =>
      artefact.type === 'contentconstraint' && artefact.role === 'Allowed' ? applyConstraint(artefact) : [],
    );
    return {
      identity,
      label,
      name,
      structure,
      isBareDsd,
      ownsStructure: true,
      agreements,
      appliedConstraints,
    };
  }
}
