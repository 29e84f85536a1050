export const QUALITY_RULES = ['linear', 'outlier', 'implausible'] as const;

export type QualityRule = (typeof QUALITY_RULES)[number];

/** One is `replaced` by a new finding where its values change and still fail the check. */
export const FINDING_STATUSES = ['open', 'accepted', 'corrected', 'replaced'] as const;

export type FindingStatus = (typeof FINDING_STATUSES)[number];

/** Who has said what about a finding, and when. */
export interface Remark {
  readonly by: string;
  readonly at: string;
  readonly text: string | null;
}

/** What a quality check has found in stored data, in the shape that the API gives it. */
export interface QualityFinding {
  readonly id: number;
  readonly status: FindingStatus;
  readonly rule: QualityRule;
  readonly flow: string;
  /** Null where the flow has no areas, or the finding rests on several. */
  readonly area: string | null;
  readonly key: string;
  readonly period: string;
  readonly message: string;
  /** The values that it rests on. A missing one is null. */
  readonly terms: readonly { readonly key: string; readonly value: number | null }[];
  /** The transmission that brought it. */
  readonly transmission: number;
  readonly foundAt: string;
  readonly explanation: Remark | null;
  readonly acceptance: Remark | null;
}
