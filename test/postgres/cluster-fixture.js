import { startCluster } from '../support/cluster.js';

/** Makes every store of the suites that follow a PostgreSQL database. The cluster ends with the process. */
export async function mochaGlobalSetup() {
  process.env.TEST_POSTGRES = (await startCluster()).urlOf('postgres');
}
