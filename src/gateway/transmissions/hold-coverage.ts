import { buildCoverage } from '../../rules/revisions/supersession.js';
import type { Tables } from '../../store/store.js';
import type { CommitContext, CommitStep } from '../commit/step.js';

/**
 * The commit step that records which observations and attributes an accepted file covers, if an earlier file for the
 * same flow is still held. When that earlier file is released, it skips them, because the order of receipt decides.
 */
export class HoldCoverage implements CommitStep {
  constructor(private readonly commit: CommitContext) {}

  async save({ holds }: Tables, transmissionId: number): Promise<void> {
    const earlierHolds = (await holds.all()).filter(({ id }) => id < transmissionId);
    const heldFlows = new Set(earlierHolds.flatMap(({ flows }) => flows));
    for (const sent of this.commit.source.sent) {
      const { label } = sent.flow;
      if (heldFlows.has(label)) await holds.addCoverage(transmissionId, label, buildCoverage(sent));
    }
  }
}
