import type { CommitStepFactory } from './commit/step.js';
import { FlagPropagation } from './confidentiality/propagate-flags.js';
import { Overrides } from './derived/overrides.js';
import { QualityChecks } from './quality/quality-checks.js';
import { HoldCoverage } from './transmissions/hold-coverage.js';

const holdCoverage: CommitStepFactory = (commit) => new HoldCoverage(commit);
const overrides: CommitStepFactory = (commit) => new Overrides(commit);
const qualityChecks: CommitStepFactory = (commit) => new QualityChecks(commit);
const flagPropagation: CommitStepFactory = (commit) => new FlagPropagation(commit);

/**
 * The steps of every commit, in the order in which they run. `qualityChecks` asks `overrides` which values are no longer
 * derived, so it comes after that step. `flagPropagation` must leave overrides alone, so it needs them to be saved first.
 */
export const COMMIT_STEPS: readonly CommitStepFactory[] = [holdCoverage, overrides, qualityChecks, flagPropagation];
