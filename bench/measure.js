import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

export const GATEWAY = [process.execPath, fileURLToPath(new URL('../dist/src/cli/main.js', import.meta.url))];
export const RUNS = Number(process.env.RUNS ?? 5);

/** Runs a command to its end under GNU time, and gives its wall time in seconds and its peak memory in MB. */
export async function timed(command, output = '/dev/null') {
  const file = openSync(output, 'w');
  const started = performance.now();
  const child = spawn('/usr/bin/time', ['-f', '%M', ...command], { stdio: ['ignore', file, 'pipe'] });
  let errors = '';
  child.stderr.on('data', (text) => (errors += text));
  const [status] = await once(child, 'close').catch(() => {
    throw new Error("The benchmark needs GNU time. Install Debian's time, sqlite3 and curl.");
  });
  const seconds = (performance.now() - started) / 1000;
  closeSync(file);
  if (status !== 0) throw new Error(`${command.join(' ').slice(0, 200)} ended with status ${status}: ${errors}`);
  return { seconds, megabytes: (Number(errors.trim().split('\n').at(-1)) * 1024) / 1e6 };
}

export function median(numbers) {
  return numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
}

/** Runs some measurements in turn, several times over, so that a drift in the machine's speed hits all alike. */
export async function sideBySide(measurements, runs = RUNS) {
  const results = measurements.map(() => []);
  for (let run = 0; run < runs; run++) {
    for (const [at, measure] of measurements.entries()) results[at].push(await measure());
  }
  return results.map((list) =>
    Object.fromEntries(Object.keys(list[0]).map((name) => [name, median(list.map((result) => result[name]))])),
  );
}

/** The same for servers, after two rounds that warm them up. */
export async function warmSideBySide(measurements) {
  await sideBySide(measurements, 2);
  return sideBySide(measurements);
}

/** Starts a server that prints `listening on URL`, and stops it when `work` is done. */
export async function withServer(command, work) {
  const child = spawn(command[0], command.slice(1), { stdio: ['ignore', 'pipe', 'ignore'] });
  const ended = once(child, 'close');
  const [line] = await Promise.race([
    once(child.stdout, 'data'),
    ended.then(() => Promise.reject(new Error('The server did not start.'))),
  ]);
  const memory = (field) =>
    (Number(new RegExp(`${field}:\\s+(\\d+)`).exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))[1]) * 1024) / 1e6;
  try {
    return await work({
      url: /listening on (\S+)/.exec(line)[1],
      resident: () => memory('VmRSS'),
      peak: () => memory('VmHWM'),
    });
  } finally {
    child.kill();
    await ended;
  }
}
