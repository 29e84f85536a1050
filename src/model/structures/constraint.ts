/** The parts of a cube that a constraint includes or excludes. */
export interface ConstraintContent {
  readonly regions: readonly Region[];
  readonly keySets: readonly KeySet[];
}

/** The data that meet all of its members. */
export interface Region {
  readonly included: boolean;
  readonly members: readonly RegionValues[];
}

/** Some values of one component, or a range of time. */
export interface RegionValues {
  readonly id: string;
  readonly isAttribute: boolean;
  /** If not, it stands for all other values. */
  readonly included: boolean;
  readonly values: readonly MemberValue[];
  readonly from?: TimeBound;
  readonly to?: TimeBound;
}

export interface MemberValue {
  readonly text: string;
  /** Whether the codes below it count too, or only those. */
  readonly cascade?: 'true' | 'excluderoot';
}

export interface TimeBound {
  readonly period: string;
  readonly inclusive: boolean;
}

/** Keys by dimension. One that leaves a dimension out stands for all its codes. */
export interface KeySet {
  readonly included: boolean;
  readonly keys: readonly Readonly<Record<string, string>>[];
}
