/** The rule id of the finding that secondary suppression opens for a hidden value which it can no longer protect. */
export const ALREADY_DISCLOSED = 'already-disclosed';

/** The rule ids of the findings that stay open: those of the quality checks, and that of secondary suppression. */
export const QUALITY_RULES = ['linear', 'outlier', 'implausible', ALREADY_DISCLOSED] as const;

/**
 * This stands for the area of a finding that may involve several areas. No reporter has it, so none sees the finding.
 */
export const SEVERAL_AREAS = '+';

/** The rule id of a quality finding. */
export type QualityRule = (typeof QUALITY_RULES)[number];

/**
 * The statuses of a quality finding. A finding is `open` until a compiler has `accepted` it, or until the data are
 * `corrected`. If its values change and still fail the check, it is `replaced` by a new finding.
 */
export const FINDING_STATUSES = ['open', 'accepted', 'corrected', 'replaced'] as const;

/** The status of a quality finding. */
export type FindingStatus = (typeof FINDING_STATUSES)[number];

/** An explanation or an acceptance of a quality finding, with its author and its time. */
export interface Remark {
  readonly by: string;
  readonly at: string;
  readonly text: string | null;
}

/** A problem that a quality check has found in stored data, in the shape in which the API serves it. */
export interface QualityFinding {
  readonly id: number;
  readonly status: FindingStatus;
  readonly rule: QualityRule;
  /** The id of the flow, and not its label. */
  readonly flow: string;
  /** The reference area. It is null if the flow has no REF_AREA, or if the finding involves several areas. */
  readonly area: string | null;
  readonly key: string;
  readonly period: string;
  readonly message: string;
  /** The series and values that were checked. A missing value is null. */
  readonly terms: readonly { readonly key: string; readonly value: number | null }[];
  /** The id of the transmission that caused the finding. */
  readonly transmission: number;
  readonly foundAt: string;
  readonly explanation: Remark | null;
  readonly acceptance: Remark | null;
}
