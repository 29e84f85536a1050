import type { Constraint, LocalisedText, ProvisionAgreement } from '../structures/artefact.js';
import { refersTo, type Identity, type Reference } from '../structures/identity.js';
import type { Structure } from '../structures/structure.js';
import type { Family } from './family.js';

/**
 * A dataflow that is ready for use, with its DSD, its family's rules and its constraints. When a file is read without a
 * store, as in `validate` and `convert`, a DSD that has no dataflow is also represented as a `Flow`.
 */
export interface Flow {
  readonly identity: Identity;
  /** The identity as `AGENCY:ID(VERSION)`. The store keeps the flow's data under this label. */
  readonly label: string;
  readonly name: LocalisedText;
  readonly structure: Structure;
  /** The reporting rules, if the flow has a family file. */
  readonly family?: Family;
  /** Whether this is a DSD that stands in for a dataflow. */
  readonly isBareDsd: boolean;
  /**
   * Whether a file that names only the DSD means this flow. That is so if the flow has a family file, or if no other
   * flow uses the DSD.
   */
  readonly ownsStructure: boolean;
  /** The provision agreements that a compiler has loaded for the flow. */
  readonly agreements: readonly ProvisionAgreement[];
  /** The constraints that limit what may be reported to the flow. */
  readonly appliedConstraints: readonly AppliedConstraint[];
}

/** A constraint with the role `Allowed` that applies to a flow. */
export interface AppliedConstraint {
  readonly constraint: Constraint;
  /** The one reference area that the constraint binds. Without an area, it binds all of the flow's reporters. */
  readonly area?: string;
}

/**
 * Returns the identity of the implicit provision agreement between a flow and a reference area. The gateway treats each
 * reference area as a data provider. The id of its agreement is the flow's id, an underscore and the area's code.
 */
export function implicitAgreementOf({ agency, id, version }: Identity, area: string): Identity {
  return { agency, id: `${id}_${area}`, version };
}

/**
 * Returns the data provider of a provision agreement, which may be a loaded or an implicit agreement. Returns undefined
 * if the agreement does not belong to this flow.
 */
export function providerOf(
  flow: Pick<Flow, 'identity' | 'structure' | 'agreements'>,
  agreement: Reference,
): string | undefined {
  const loaded = flow.agreements.find((candidate) => refersTo(agreement, candidate));
  if (loaded) return loaded.provider.id;
  const { identity, structure } = flow;
  const area = agreement.id.slice(identity.id.length + 1);
  const isKnownArea = structure.dimensions[structure.areaIndex ?? -1]?.codes?.has(area);
  return isKnownArea && refersTo(agreement, implicitAgreementOf(identity, area)) ? area : undefined;
}
