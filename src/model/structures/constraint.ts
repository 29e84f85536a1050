/** The data that a content constraint includes or excludes, as cube regions and as sets of keys. */
export interface ConstraintContent {
  readonly regions: readonly CubeRegion[];
  readonly keySets: readonly KeySet[];
}

/** A cube region: the data that match every entry of `members`. */
export interface CubeRegion {
  /** Whether the constraint includes this region. If false, the constraint excludes it. */
  readonly included: boolean;
  readonly members: readonly RegionValues[];
}

/** A cube region's condition on one component: a list of values, or a time range. */
export interface RegionValues {
  /** The id of the dimension or attribute. */
  readonly id: string;
  readonly isAttribute: boolean;
  /** Whether the condition matches the listed values. If false, it matches all other values. */
  readonly included: boolean;
  readonly values: readonly MemberValue[];
  readonly from?: TimeBound;
  readonly to?: TimeBound;
}

/** One value that a cube region lists for a component. */
export interface MemberValue {
  readonly text: string;
  /** `true` adds the codes below this code in the hierarchy. `excluderoot` takes those codes without this code. */
  readonly cascade?: 'true' | 'excluderoot';
}

/** The start or the end of a cube region's time range. */
export interface TimeBound {
  readonly period: string;
  readonly inclusive: boolean;
}

/** A set of keys that a constraint includes or excludes. */
export interface KeySet {
  readonly included: boolean;
  /** Each key maps dimension ids to codes. A dimension that a key leaves out matches every code. */
  readonly keys: readonly Readonly<Record<string, string>>[];
}
