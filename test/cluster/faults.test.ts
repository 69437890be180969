import t from 'tap';
import { Random } from '../../src/numerics/random.js';
import { inFullUnless, needsProgram, scratch } from '../support/environment.js';
import { waitUntil } from '../support/runs.js';
import { inflict } from './faults.js';
import { Lab } from './lab.js';

// `npm run soak:cluster` has every fault, in any order.
const FAULTS = [
  'Redis full',
  'queues paused',
  'worker broken',
  'worker killed',
  'Redis restarted empty',
  'coordinator killed',
];

t.test(
  'through faults a cluster gives the draws of a local run',
  inFullUnless(needsProgram('redis-server')),
  async (t) => {
    const [lab, random] = [new Lab(scratch(t)), new Random(1)];
    t.teardown(() => lab.close());
    await lab.start();
    for (const name of FAULTS) {
      // Two seconds of a full Redis once dropped a chain.
      await inflict(lab, name, random, { seconds: name === 'Redis full' ? 2 : 0 });
      t.ok(await lab.everyChainGoesOn(), `${name}: it is told, and every chain goes on`);
    }
    // The last word on a dead worker's keys is the coordinator's.
    await waitUntil(() => lab.progress.hosts.length === lab.workers.length);
    const { statuses, cluster, local } = await lab.finish();
    t.strictSame(statuses, [130, 0, 0, 0, 0]);
    t.equal(cluster, local);
    t.strictSame(
      (await lab.keys()).filter(({ seconds }) => seconds === -1),
      [],
      'what killed processes left expires',
    );
  },
);
