import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';

const DEBIAN = '/usr/lib/postgresql';

function programsFolder() {
  const installed = existsSync(DEBIAN)
    ? readdirSync(DEBIAN)
        .sort((a, b) => b - a)
        .map((version) => join(DEBIAN, version, 'bin'))
    : [];
  const folder = [...installed, ...process.env.PATH.split(delimiter)].find((path) => existsSync(join(path, 'initdb')));
  if (!folder) throw new Error("This needs a PostgreSQL server's programs. Install Debian's postgresql.");
  return folder;
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Starts a throwaway PostgreSQL cluster on loopback. Like most real clusters, it does not sort text in byte order. */
export async function startCluster({ durable = false } = {}) {
  const programs = programsFolder();
  const folder = mkdtempSync(join(tmpdir(), 'sdmx-postgres-'));
  const port = await freePort();
  // PostgreSQL does not run as root.
  const idOf = (flag) => Number(execFileSync('id', [flag, 'postgres']));
  const user = process.getuid?.() === 0 ? { uid: idOf('-u'), gid: idOf('-g') } : {};
  if (user.uid) chownSync(folder, user.uid, user.gid);
  const call = (program, ...args) =>
    execFileSync(join(programs, program), ['-D', join(folder, 'data'), ...args], {
      ...user,
      cwd: folder,
      stdio: 'pipe',
    });
  call(
    'initdb',
    '--username=gateway',
    '--auth=trust',
    '--encoding=UTF8',
    '--locale=C',
    '--locale-provider=icu',
    '--icu-locale=en',
    '--no-sync',
  );

  // Each parallel worker may have several gateways open, and each gateway up to nine connections.
  const settings = `-p ${port} -c listen_addresses=127.0.0.1 -c unix_socket_directories= -c fsync=${durable} -c max_connections=300`;
  let running = false;
  const cluster = {
    urlOf: (database) => `postgres://gateway@127.0.0.1:${port}/${database}`,
    start() {
      call('pg_ctl', 'start', '--wait', '--log', join(folder, 'log'), '-o', settings);
      running = true;
    },
    /** Ends the server without warning. */
    stop() {
      if (running) call('pg_ctl', 'stop', '--wait', '--mode=immediate');
      running = false;
    },
    remove() {
      cluster.stop();
      rmSync(folder, { recursive: true, force: true });
    },
  };
  process.once('exit', cluster.remove);
  cluster.start();
  return cluster;
}
