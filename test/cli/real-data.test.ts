import { join } from 'node:path';
import t from 'tap';
import { compare, simulate } from '../../src/index.js';
import { inFullUnless, needsShared, onlyInFull, sada, scratch, sharedPath, sized } from '../support/environment.js';

const root = scratch(t);
let count = 0;
const skip = needsShared();

function summaryOf(file, flags) {
  const { status, stdout, stderr } = sada([
    'sample',
    file,
    ...flags.split(' '),
    '--seed',
    1,
    '--json',
    '--out',
    join(root, String(++count)),
  ]);
  if (status !== 0) throw new Error(`exit ${status}: ${stderr}`);
  return JSON.parse(stdout);
}

t.test('diabetes converges, with BMI, BP and S5 clearly positive', { skip }, async (t) => {
  const { status, samplers } = summaryOf(
    sharedPath('data/regression/diabetes.tsv'),
    '--model regression --until-converged',
  );
  t.equal(status, 'converged');
  for (const name of ['BMI', 'BP', 'S5'])
    t.ok(samplers[0].parameters.find(({ label }) => label === `s[${name}]`).q5 > 0, name);
});

t.test('eyedata converges', inFullUnless(skip), async (t) => {
  t.equal(
    summaryOf(sharedPath('data/regression/eyedata.csv'), '--model regression --until-converged').status,
    'converged',
  );
});

t.test(
  'the 21 breast cancers converge at rank 4, and the exposures add up to the counts',
  inFullUnless(skip),
  async (t) => {
    const { status, samplers } = summaryOf(
      sharedPath('data/signatures/Samples_SBS.txt'),
      '--model kl-nmf --rank 4 --until-converged',
    );
    t.equal(status, 'converged');
    const total = samplers[0].parameters
      .filter(({ name }) => name.startsWith('H['))
      .reduce((sum, { mean }) => sum + mean, 0);
    t.ok(Math.abs(total - 183916) < Math.sqrt(183916), `${total} is within a Poisson standard deviation`);
  },
);

t.test("on the paper's regression at 50 dB, SADA converges and Gibbs does not", onlyInFull, async (t) => {
  const { dataset, options } = await simulate({
    model: 'regression',
    ...sized({ rows: 24, columns: 48 }, { rows: 100, columns: 200 }),
    snr: 50,
    seed: 1,
  });
  const length = { warmup: 500, thin: 5, seed: 1, out: join(root, 'paper') };
  const { samplers } = await compare({ model: 'regression', data: dataset, ...options, ...length }).result;
  t.match(samplers, [
    { sampler: 'gibbs', converged: false },
    { sampler: 'sada', converged: true },
  ]);
});
