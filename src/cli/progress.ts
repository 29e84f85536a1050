import type { Progress } from '../gateway/progress.js';
import { toPrintable } from '../model/text.js';

/** The bar appears only after this time, so that it does not flicker for quick work. */
const DELAY_MS = 300;

/** Runs `work`, and shows the progress that it reports as a bar, if standard error is a terminal. */
export async function withProgress<T>(label: string, work: (onProgress: Progress) => Promise<T>): Promise<T> {
  if (!process.stderr.isTTY) return work(() => undefined);
  const { SingleBar, Presets } = (await import('cli-progress')).default;
  const bar = new SingleBar(
    { format: '{bar} {percentage}% {label}', clearOnComplete: true, linewrap: true, barsize: 30 },
    Presets.shades_classic,
  );
  const shownFrom = performance.now() + DELAY_MS;
  try {
    return await work((done, total) => {
      if (bar.isActive) bar.update(done);
      else if (performance.now() > shownFrom) bar.start(total, done, { label: toPrintable(label).slice(-40) });
    });
  } finally {
    bar.stop();
  }
}
