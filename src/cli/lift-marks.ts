import type { Gateway } from '../gateway/gateway.js';
import { formatQuantity, printNotice } from './output.js';

/**
 * Lifts the secondary marks that a command's commits have made needless. A server does that by itself, but none may
 * run.
 */
export async function liftMarksAfterCommand(gateway: Gateway): Promise<void> {
  // Mostly there is nothing to review, and the command then need not wait for the method's modules to load.
  if (!(await gateway.store.read.suppression.hasFreed())) return;
  const { liftMarks } = await import('../gateway/suppression/lift-marks.js');
  const receipt = await liftMarks(gateway);
  if (receipt)
    printNotice(`Transmission ${receipt.id} has lifted ${formatQuantity(receipt.counts.reflagged, 'secondary mark')}.`);
}
