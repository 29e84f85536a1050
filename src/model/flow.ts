import type { Family } from './family.js';
import type { Identity } from './identity.js';
import type { Structure } from './structure.js';

/** A dataflow ready for use. Where a file is read without a store, a DSD that has no flow stands in as one. */
export interface Flow {
  readonly identity: Identity;
  /** `AGENCY:ID(VERSION)`, under which the store keeps its data. */
  readonly label: string;
  readonly structure: Structure;
  readonly family?: Family;
  /** Whether this is a bare DSD. */
  readonly isStructure: boolean;
  /** Whether a file that names only the DSD means this flow. */
  readonly ownsStructure: boolean;
}
