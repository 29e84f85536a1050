import type { EmbargoEnd } from '../../store/embargoes.js';
import type { Tables } from '../../store/store.js';
import type { ChangeBatch } from '../commit/change-source.js';
import type { CommitStep } from '../commit/step.js';

/** The commit step that records when the embargoes in a file end, so that `endDueEmbargoes` finds them. */
export class EmbargoSchedule implements CommitStep {
  private readonly ends: EmbargoEnd[] = [];

  observe(batch: ChangeBatch): void {
    if (batch.origin !== 'sent') return;
    for (const { key, embargoEnds = [] } of batch.keys)
      for (const endsAt of embargoEnds) this.ends.push({ endsAt, flow: batch.flow.label, key: key.text });
  }

  async save({ embargoes }: Tables): Promise<void> {
    if (this.ends.length > 0) await embargoes.add(this.ends);
  }
}
