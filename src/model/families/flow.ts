import type { Agreement, Constraint, Texts } from '../structures/artefact.js';
import type { Family } from './family.js';
import { refersTo, type Identity, type Reference } from '../structures/identity.js';
import type { Structure } from '../structures/structure.js';

/** A dataflow ready for use. Where a file is read without a store, a DSD that has no flow stands in as one. */
export interface Flow {
  readonly identity: Identity;
  /** `AGENCY:ID(VERSION)`, under which the store keeps its data. */
  readonly label: string;
  readonly name: Texts;
  readonly structure: Structure;
  readonly family?: Family;
  /** Whether this is a bare DSD. */
  readonly isStructure: boolean;
  /** Whether a file that names only the DSD means this flow. */
  readonly ownsStructure: boolean;
  /** The provision agreements that a compiler has loaded for it. */
  readonly agreements: readonly Agreement[];
  readonly restrictions: readonly AppliedConstraint[];
}

/** An allowed constraint that binds a flow's reporters: all of them, or that of one area. */
export interface AppliedConstraint {
  readonly constraint: Constraint;
  readonly area?: string;
}

/** A provider is a reference area, and this names its agreement to report to a flow. */
export function agreementFor({ agency, id, version }: Identity, area: string): Identity {
  return { agency, id: `${id}_${area}`, version };
}

/** The provider of an agreement, if that is one of this flow's. */
export function providerOf(
  flow: Pick<Flow, 'identity' | 'structure' | 'agreements'>,
  agreement: Reference,
): string | undefined {
  const loaded = flow.agreements.find((one) => refersTo(agreement, one));
  if (loaded) return loaded.provider.id;
  const { identity, structure } = flow;
  const area = agreement.id.slice(identity.id.length + 1);
  const isArea = structure.dimensions[structure.areaIndex ?? -1]?.codes?.has(area);
  return isArea && refersTo(agreement, agreementFor(identity, area)) ? area : undefined;
}
