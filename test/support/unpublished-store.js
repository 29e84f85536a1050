import { compiled, flagged } from './derived.js';
import { deleting, loans, prices } from './files.js';
import { aGateway } from './gateway.js';
import { cancel, outstanding, publish, ratesAndWeights, setMode, store, weights } from './publications.js';
import { PRICES } from './xml.js';

const PERIODS = ['2026-07', '2026-08', '2026-09'];

/**
 * Fills a gateway in which BSI and PRICES are scheduled, for the leak test. `plan` decides what is published, and the
 * flags that get stricter. `secret` decides what lies between two publications or after the last: values, comments,
 * relaxed flags, deletions, and which series and periods there are. `timeOf` gives the time of each of eight steps.
 */
export async function aStoreWithUnpublishedData(plan, secret, timeOf) {
  const gateway = await aGateway({
    structures: PRICES,
    now: '2026-09-30T09:00:00Z',
    stored: [
      ...ratesAndWeights('2000-01', '2000-02'),
      loans('DE', { '2026-05': flagged(4, 'C'), '2026-06': 5 }),
      loans('ES', { '2026-06': 5 }),
      prices('DE', { '2026-06': 1 }),
    ],
  });
  await compiled(gateway, 'MIR');
  for (const flow of ['BSI', 'PRICES']) await setMode(gateway, flow, 'scheduled');

  const draft = () => [
    PERIODS.flatMap((period) =>
      secret.pick(
        [],
        deleting(loans('DE', { [period]: '' })),
        loans('DE', { [period]: [10 + secret.below(90), { OBS_STATUS: secret.pick('A', 'P'), OBS_COM: 'draft' }] }),
      ),
    ),
    loans('DE', undefined, { BREAKS: secret.pick('a', 'b', 'c') }),
    loans('IT', { [secret.pick(...PERIODS)]: flagged(secret.below(9), secret.pick('F', 'C')) }),
    weights('DE', { '2000-02': 20 + secret.below(900) }),
    prices(secret.pick('DE', 'IT'), { '2026-09': secret.below(90) }),
  ];
  // This file overwrites all that a draft may have left.
  const final = (step) => [
    loans('DE', Object.fromEntries(PERIODS.map((period) => [period, [1 + plan.below(3), { OBS_COM: 'final' }]])), {
      BREAKS: 'final',
    }),
    deleting(loans('IT')),
    weights('DE', { '2000-02': 11 + step }),
  ];

  for (let step = 0; step < 8; step++) {
    gateway.setTime(timeOf(step));
    const isFinal = step === 1 || step === 4;
    await store(gateway, [
      ...(isFinal ? final(step) : draft()),
      loans('FR', { [plan.pick(...PERIODS)]: step }),
      outstanding('FR', { '2000-01': step }),
      step === 3 ? loans('DE', { '2026-06': flagged(secret.below(9), 'N') }) : [],
      step === 4 ? loans('DE', { '2026-06': flagged(5, 'N') }) : [],
      step === 6 ? loans('ES', { '2026-06': secret.below(9) }, { AVAILABILITY: 'D' }) : [],
      step === 7 ? loans('DE', { '2026-05': flagged(4, secret.pick('F', 'N')) }) : [],
    ]);
    if (step % 2 === 0) await compiled(gateway, 'MIR');
    if (step % 3 === 1) await compiled(gateway);
    if (isFinal) await publish(gateway, 'BSI', step === 1 ? timeOf(3) : undefined);
    if (step === 5) await cancel(gateway, await publish(gateway, 'BSI', timeOf(6)));
  }
  await publish(gateway, 'BSI', timeOf(8));
  return gateway;
}
