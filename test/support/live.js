import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { addAccount } from '#src/gateway/admin/accounts.js';
import { openGateway } from '#src/gateway/open.js';
import { afterTest } from './cleanup.js';
import { Caller } from './gateway.js';

/** Adds an account to a store, and returns its token. It does so in this process, as starting another is slow. */
export async function aToken(db, name, role = name) {
  const gateway = await openGateway({ db }, () => new Date());
  try {
    return await addAccount(gateway, { name, role });
  } finally {
    await gateway.close();
  }
}

/** A caller with a given token, for any server that has a `url`. */
export const callerOf = (server, token) => new Caller(server.url, () => token);

const AREAS = 'AT BE DE ES FI FR IE IT LU NL PT GR SI CY MT SK EE LV LT HR'.split(' ');

/** A file of `count` series, up to 400, and `months` periods, in which every observation has the same value. */
export function bulk(count, months, value) {
  const periods = Array.from(
    { length: months },
    (_, at) => `${2020 - Math.floor(at / 12)}-${String((at % 12) + 1).padStart(2, '0')}`,
  );
  const keys = Array.from(
    { length: count },
    (_, at) => `BSI.M.${AREAS[at % 20]}.N.A.A20.A.1.${AREAS[Math.floor(at / 20)]}.2240.Z01.E`,
  );
  return `KEY,TIME_PERIOD,OBS_VALUE\n${keys.flatMap((key) => periods.map((period) => `${key},${period},${value}\n`)).join('')}`;
}

/** Begins to transmit a file, and pauses halfway. `finish` sends the rest, and `breakOff` closes the connection. */
export async function halfSent(url, token, file) {
  const upload = request(`${url}/api/transmissions`, {
    method: 'POST',
    agent: false,
    headers: { Authorization: `Bearer ${token}`, 'Content-Length': file.length },
  });
  afterTest(() => upload.destroy());
  const answer = once(upload, 'response').then(async ([response]) => ({
    status: response.statusCode,
    headers: response.headers,
    body: JSON.parse(await text(response)),
  }));
  answer.catch(() => undefined);
  await new Promise((resolve) => upload.write(file.slice(0, file.length >> 1), resolve));
  return { answer, finish: () => upload.end(file.slice(file.length >> 1)) && answer, breakOff: () => upload.destroy() };
}

/** Asks for a URL, and returns the response before any of its body has been read. */
export async function unread(url) {
  const asking = request(url, { agent: false }).end();
  afterTest(() => asking.destroy());
  return (await once(asking, 'response'))[0];
}

/** The value of one of a server's metrics. `name` includes the labels. */
export async function metric(caller, name) {
  const line = (await caller.get('/metrics')).text.split('\n').find((sample) => sample.startsWith(`${name} `));
  return line && Number(line.slice(name.length));
}
