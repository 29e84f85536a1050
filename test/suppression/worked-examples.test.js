/*
 * Each case is sent to two gateways. With suppression off, the audit must find the route that the case describes. With
 * suppression on, the gateway must hide exactly the cells that the case requires, and the audit must find nothing.
 */
import assert from 'node:assert/strict';
import { compiled, flagged, flows, FOUNDERS, growth, stocks, withStatus } from '../support/derived.js';
import { familiesWith } from '../support/families.js';
import { series } from '../support/files.js';
import { aGateway } from '../support/gateway.js';
import { assertSafe, auditOf, masked, maskedFor, maturities, maturity } from '../support/suppression.js';

const JUNE = '2010-06';
const JULY = '2010-07';
const MEMBERS = [...FOUNDERS, 'GR', 'SI', 'CY', 'MT', 'SK'];
const others = (...areas) => MEMBERS.filter((area) => !areas.includes(area));
const secret = (value) => flagged(value, 'C');

const newBusiness = (area, type, value) => series('MIR', `M.${area}.B.A2A.A.${type}.A.2240.EUR.N`, { [JUNE]: value });

/** In `steps`, a file is sent by the compiler, and a text is a flow to compile. */
const EXAMPLES = [
  {
    given: 'the maturities A, I and J are free, and F is confidential',
    steps: [maturities('MT', JUNE, { A: 1000, F: secret(137), I: 263, J: 600 })],
    exposed: masked(maturity('MT', 'F'), JUNE, 'public'),
    hidden: [masked(maturity('MT', 'I'), JUNE, 'D')],
  },
  {
    given: 'K is free as well',
    steps: [maturities('MT', JUNE, { A: 1000, F: secret(137), I: 263, J: 600, K: 863 })],
    exposed: masked(maturity('MT', 'F'), JUNE, 'public'),
    hidden: [masked(maturity('MT', 'I'), JUNE, 'D'), masked(maturity('MT', 'K'), JUNE, 'D')],
  },
  {
    given: 'K is free, and the reporter hides only I',
    steps: [maturities('MT', JUNE, { A: 1000, F: secret(137), I: flagged(263, 'D'), J: 600, K: 863 })],
    exposed: masked(maturity('MT', 'F'), JUNE, 'public'),
    hidden: [masked(maturity('MT', 'I'), JUNE, 'D'), masked(maturity('MT', 'K'), JUNE, 'D')],
  },
  {
    given: 'MT is confidential, and the compiler sends U2 as free',
    steps: [
      [stocks('MT', JUNE, [secret(7)]), ...others('MT').map((area) => stocks(area, JUNE, [100]))],
      stocks('U2', JUNE, [1507]),
    ],
    exposed: masked(stocks('MT'), JUNE, 'public'),
    hidden: [masked(stocks('U2'), JUNE, 'D')],
  },
  {
    given: 'MT hides all, and CY and LU hide totals whose parts are already served',
    steps: [
      ['CY', 'LU'].flatMap((area) => maturities(area, JUNE, { F: 10, I: 20, J: 30 })),
      [
        ...['CY', 'LU'].map((area) => stocks(area, JUNE, [flagged(60, 'D')])),
        maturities('MT', JUNE, { A: secret(6), F: secret(1), I: secret(2), J: secret(3) }),
        ...others('CY', 'LU', 'MT').map((area) => stocks(area, JUNE, [100])),
      ],
      'BSI',
    ],
    exposed: masked(stocks('MT'), JUNE, 'public'),
    only: 'M.U2',
    hidden: [masked(stocks('U2'), JUNE, 'D')],
  },
  {
    given: 'MT is confidential from June, and CY and LU from July',
    steps: [
      [
        stocks('MT', JUNE, [secret(7), secret(8)]),
        ...['CY', 'LU'].map((area) => stocks(area, JUNE, [50, secret(51)])),
        ...others('CY', 'LU', 'MT').map((area) => stocks(area, JUNE, [100, 101])),
      ],
      'BSI',
    ],
    exposed: masked(stocks('MT'), JUNE, 'public'),
    only: 'M.U2.....1+4',
    hidden: [masked(flows('U2'), JULY, 'D')],
  },
  {
    given: "June's stock is confidential, and June's and July's transactions are sent as free",
    steps: [[stocks('MT', '2010-05', [100, secret(110), 125]), flows('MT', JUNE, [10, 15])]],
    exposed: masked(stocks('MT'), JUNE, 'public'),
    hidden: [masked(flows('MT'), JUNE, 'D'), masked(flows('MT'), JULY, 'D')],
  },
  {
    given: "June's stock is confidential, and its annual growth rate is sent as free",
    steps: [[stocks('MT', '2009-05', [...Array(13).fill(100), secret(110)]), growth('MT', '2010-05', [0, 10])]],
    exposed: masked(stocks('MT'), JUNE, 'public'),
    hidden: [masked(growth('MT'), JUNE, 'D')],
  },
  {
    given: "June's stock is confidential, and the second quarter's is free",
    steps: [[stocks('MT', JUNE, [secret(110)]), maturity('MT', 'A', { '2010-Q2': 110 }, {}, { freq: 'Q' })]],
    exposed: masked(stocks('MT'), JUNE, 'public'),
    hidden: [`Q${stocks('MT').key.slice(1)} 2010-Q2 D`],
  },
  {
    given: 'three others are confidential, and MT sends M and later a confidential value',
    steps: [
      [
        ...['CY', 'LU', 'SI'].map((area) => stocks(area, JUNE, [secret(50)])),
        stocks('MT', JUNE, [withStatus('NaN', 'M')]),
        ...others('CY', 'LU', 'SI', 'MT').map((area) => stocks(area, JUNE, [100])),
      ],
      'BSI',
      stocks('MT', JUNE, [secret(4321)]),
      'BSI',
    ],
    exposed: masked(stocks('MT'), JUNE, 'public'),
    hidden: [masked(stocks('U2'), JUNE, 'D')],
  },
  {
    given: 'I was the cover and J was served, and the reporter swaps them',
    steps: [
      maturities('MT', JUNE, { A: 1000, F: secret(137), I: flagged(263, 'D'), J: 600 }),
      maturities('MT', JUNE, { I: flagged(263, 'F'), J: flagged(600, 'D') }),
    ],
    exposed: masked(maturity('MT', 'F'), JUNE, 'public'),
    hidden: [masked(maturity('MT', 'I'), JUNE, 'D'), masked(maturity('MT', 'J'), JUNE, 'D')],
  },
  {
    given: 'three volumes of new business are confidential, and all rates are free',
    flow: 'MIR',
    steps: [
      MEMBERS.flatMap((area, position) => [
        newBusiness(area, 'R', 2 + position / 10),
        newBusiness(area, 'B', ['CY', 'LU', 'MT'].includes(area) ? secret(10 + position) : 100),
      ]),
      'MIR',
    ],
    exposed: masked(newBusiness('MT', 'B'), JUNE, 'area CY'),
    hidden: [masked(newBusiness('U2', 'R'), JUNE, 'D')],
  },
];

async function aGatewayAfter(steps, families) {
  const gateway = await aGateway({ families });
  for (const step of steps) {
    if (typeof step === 'string') await compiled(gateway, step);
    else assert.equal((await gateway.as('compiler').send(step)).status, 'accepted');
  }
  return gateway;
}

describe('secondary suppression, where', () => {
  for (const { given, flow = 'BSI', steps, exposed, only, hidden } of EXAMPLES) {
    it(given, async () => {
      const unprotected = await aGatewayAfter(
        steps,
        familiesWith(flow.toLowerCase(), (file) => (file.suppression = 'off')),
      );
      const { rows } = await auditOf(unprotected, flow);
      const found = rows.map(({ key, period, reader }) => `${key} ${period} ${reader}`);
      assert.ok(found.includes(exposed), `${exposed} is not among ${found.join(', ')}`);

      const gateway = await aGatewayAfter(steps);
      const secondary = (await maskedFor(gateway, 'public', flow, only)).filter((line) => line.endsWith(' D'));
      assert.deepEqual(secondary, hidden);
      await assertSafe(gateway, flow);
    });
  }
});
