import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { afterTest } from './cleanup.js';

/** The script behind the `sdmx-gateway` command. */
export const MAIN = fileURLToPath(new URL('../../dist/src/cli/main.js', import.meta.url));

/** Extra authorities slow each start of Node 20, and `sdmx-gateway` must trust only those that a test gives it. */
const WITHOUT_EXTRA_AUTHORITIES = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

/** Starts `sdmx-gateway`, or another `program`, as a process. The process ends with the test at the latest. */
export function start(args, { input = '', env, cwd, program = [process.execPath, MAIN] } = {}) {
  const inherited = program.includes(MAIN) ? WITHOUT_EXTRA_AUTHORITIES : process.env;
  const child = spawn(program[0], [...program.slice(1), ...args], { cwd, env: { ...inherited, ...env } });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  child.stdin.on('error', () => undefined).end(input);
  const ended = once(child, 'close').then(([status]) => ({ status, ...output }));
  afterTest(() => child.kill('SIGKILL') && ended);
  return { child, output, ended };
}

/** Runs a command to its end, and returns its `status`, `stdout` and `stderr`. */
export function run(args, options) {
  return start(args, options).ended;
}

/** Starts `serve` or `demo` on a free port, and waits until it has printed `until`. */
export async function aServer(args, { until = /listening on \S+\n/, ...options } = {}) {
  const { child, output, ended } = start([...args, '--port', '0'], options);
  await new Promise((resolve, reject) => {
    child.stdout.on('data', () => until.test(output.stdout) && resolve());
    ended.then(({ stderr }) => reject(new Error(`The server ended: ${stderr}`)));
  });
  const stop = (signal = 'SIGTERM') => child.kill(signal) && ended;
  return { url: /listening on (\S+)/.exec(output.stdout)[1], child, output, stop };
}
