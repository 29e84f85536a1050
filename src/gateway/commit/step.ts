import type { Clock } from '../../model/data/frankfurt-time.js';
import type { Derivation } from '../../model/families/derivation.js';
import type { Flow } from '../../model/families/flow.js';
import type { Findings } from '../../model/transmissions/findings.js';
import type { Receipt } from '../../model/transmissions/receipt.js';
import type { BlockReader } from '../../store/blocks/blocks.js';
import type { Tables } from '../../store/store.js';
import type { ChangeBatch, ChangeSource } from './change-source.js';

/**
 * A feature's part in one commit. Each commit gets a new instance, so a step can keep what it has seen in its own
 * fields. The methods are called in the order in which they stand here, and each of them is optional. If one throws,
 * the whole transaction is rolled back.
 */
export interface CommitStep {
  /** Sees each batch of changes, including those that `amend` adds. It writes nothing. */
  observe?(batch: ChangeBatch): void | Promise<void>;
  /** May add findings to the receipt, and an error rejects the file. It writes nothing, and also runs in a dry run. */
  check?(findings: Findings): Promise<void>;
  /** Saves the step's own rows. It is only called if the transmission is accepted. */
  save?(tables: Tables, transmissionId: number): Promise<void>;
  /**
   * Gives more changes for the same commit, and saves the step's own rows for them. The changes may only make the
   * confidentiality flags of observations stricter. Each batch has been written by the time the next one is asked for.
   * All steps are asked again until none of them gives a change.
   */
  amend?(tables: Tables): AsyncIterable<ChangeBatch>;
  /** Runs for every receipt, including held and rejected ones, just before the transaction ends. */
  settled?(receipt: Receipt, tables: Tables): Promise<void>;
}

/**
 * The parts of the store that `observe` and `check` may read. Where a file is validated without a store, they are
 * empty.
 */
export interface StoreReader {
  readonly blocks: BlockReader;
  readonly findings: Pick<Tables['findings'], 'activeFindings'>;
  readonly derived: Pick<Tables['derived'], 'of'>;
}

/** What a commit takes from the gateway. */
export interface CommitEnvironment {
  /** The functions that create the steps, in the order in which the steps run. */
  readonly steps: readonly CommitStepFactory[];
  readonly flows: readonly Flow[];
  /** The derivations of all families. Each comes after those whose results it reads. */
  readonly derivations: readonly Derivation[];
  readonly clock: Clock;
}

/** What a step is told about the commit that it takes part in. */
export interface CommitContext extends Omit<CommitEnvironment, 'steps'> {
  readonly source: Pick<ChangeSource, 'context' | 'sent' | 'provenances'>;
  readonly store: StoreReader;
  /**
   * The whole store, which `check` may read. In a real commit it then has the changes already, and in a preview it does
   * not. It is undefined where a file is validated without a store.
   */
  readonly tables: Tables | undefined;
  /** Whether this is a preview, in which only `observe` and `check` are called. */
  readonly isPreview: boolean;
  /** The latest commit before this one. The new commit gets the next id. */
  readonly baseCommitId: number;
  /** Returns this commit's instance of a step that comes earlier in the order, and throws if there is none. */
  earlierStep<Step extends CommitStep>(type: new (context: CommitContext) => Step): Step;
}

/** Creates a feature's step for one commit. */
export type CommitStepFactory = (context: CommitContext) => CommitStep;

/** Creates the steps of one commit, in order. */
export function createSteps(
  { steps: factories, ...environment }: CommitEnvironment,
  commit: Pick<CommitContext, 'source' | 'store' | 'tables' | 'isPreview' | 'baseCommitId'>,
): CommitStep[] {
  const steps: CommitStep[] = [];
  const earlierStep: CommitContext['earlierStep'] = (type) => {
    for (const step of steps) if (step instanceof type) return step;
    throw new Error(`The commit step ${type.name} must come before the steps that use it.`);
  };
  for (const create of factories) steps.push(create({ ...environment, ...commit, earlierStep }));
  return steps;
}
