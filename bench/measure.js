import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** The command that runs the built gateway. Its arguments go after it. */
export const GATEWAY = [process.execPath, fileURLToPath(new URL('../dist/src/cli/main.js', import.meta.url))];
/** How often each measurement is repeated. The report gives the median. */
export const RUNS = Number(process.env.RUNS ?? 5);

/**
 * Runs a command under GNU time, with its standard output going to the file `output`. Returns its wall time in seconds
 * and its peak memory in MB, and throws if it fails.
 */
export async function timeCommand(command, output = '/dev/null') {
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

/** Returns the middle number, or the upper of the two in the middle. */
export function median(numbers) {
  return numbers.toSorted((a, b) => a - b)[numbers.length >> 1];
}

/**
 * Runs some measurements in turn, for several rounds, so that a drift in the machine's speed affects them all alike.
 * A measurement is a function that returns an object of numbers. For each, the result has the median of every number.
 */
export async function sideBySide(measurements, runs = RUNS) {
  const results = measurements.map(() => []);
  for (let run = 0; run < runs; run++) {
    for (const [index, measure] of measurements.entries()) results[index].push(await measure());
  }
  return results.map((list) =>
    Object.fromEntries(Object.keys(list[0]).map((name) => [name, median(list.map((result) => result[name]))])),
  );
}

/** Measures servers as `sideBySide` does, after two extra rounds that warm them up and are not counted. */
export async function warmSideBySide(measurements) {
  await sideBySide(measurements, 2);
  return sideBySide(measurements);
}

/**
 * Starts a server that prints `listening on URL`, runs `work`, and then stops the server. `work` gets the URL, and two
 * functions that read the server's current and peak resident memory in MB.
 */
export async function withServer(command, work) {
  const child = spawn(command[0], command.slice(1), { stdio: ['ignore', 'pipe', 'ignore'] });
  const ended = once(child, 'close');
  const [line] = await Promise.race([
    once(child.stdout, 'data'),
    ended.then(() => Promise.reject(new Error('The server did not start.'))),
  ]);
  const readMegabytes = (field) =>
    (Number(new RegExp(`${field}:\\s+(\\d+)`).exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))[1]) * 1024) / 1e6;
  try {
    return await work({
      url: /listening on (\S+)/.exec(line)[1],
      resident: () => readMegabytes('VmRSS'),
      peak: () => readMegabytes('VmHWM'),
    });
  } finally {
    child.kill();
    await ended;
  }
}
