import type { Progress } from '../gateway/progress.js';
import { printable } from '../model/text.js';

/** Work that is over by then gets no bar. */
const QUIET_MS = 300;

/** Shows a bar on standard error while `work` runs, if that is a terminal. */
export async function withProgress<T>(label: string, work: (report: Progress) => Promise<T>): Promise<T> {
  if (!process.stderr.isTTY) return work(() => undefined);
  const { SingleBar, Presets } = (await import('cli-progress')).default;
  const bar = new SingleBar(
    { format: '{bar} {percentage}% {label}', clearOnComplete: true, linewrap: true, barsize: 30 },
    Presets.shades_classic,
  );
  const shownFrom = performance.now() + QUIET_MS;
  try {
    return await work((done, total) => {
      if (bar.isActive) bar.update(done);
      else if (performance.now() > shownFrom) bar.start(total, done, { label: printable(label).slice(-40) });
    });
  } finally {
    bar.stop();
  }
}
