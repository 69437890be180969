// What the search and the weighing do differently when there are many parameters.
import { join } from 'node:path';
import t from 'tap';
import { layoutSize } from '../../src/data/layout.js';
import { denseMatrix } from '../../src/data/matrix.js';
import { sample, weigh } from '../../src/index.js';
import { groupByCenters } from '../../src/models/modes/search/pilot-centers.js';
import { runPilot } from '../../src/models/modes/search/pilots.js';
import { MODE_TASKS, searchForModes } from '../../src/models/modes/search/search.js';
import { factorsOf } from '../../src/models/nmf/problem.js';
import { deriveSeed, Random } from '../../src/numerics/random.js';
import { onlyInFull, scratch } from '../support/environment.js';
import { TOLERANCE } from '../support/exact-posteriors.js';
import { euc, kl } from '../support/nmf.js';

const root = scratch(t);
const range = (length) => Array.from({ length }, (_, at) => at);
const table = (rows, columns, cell) => range(rows).map((f) => range(columns).map((n) => cell(f, n)));
const prepare = (model, cells, options) =>
  model.prepare({ matrix: denseMatrix(cells.length, cells[0].length, Float64Array.from(cells.flat())) }, options);
const pilotOf = (model, problem, optimum, seed, draws) =>
  runPilot({ model, problem }, { seed: deriveSeed(seed), optimum, warmup: 40, draws, method: 'auto' });

function logDeterminant(rows) {
  let sum = 0;
  for (let k = 0; k < rows.length; k++) {
    const pivot = range(rows.length - k).reduce((a, b) =>
      Math.abs(rows[k + b][k]) > Math.abs(rows[k + a][k]) ? b : a,
    );
    [rows[k], rows[k + pivot]] = [rows[k + pivot], rows[k]];
    sum += Math.log(Math.abs(rows[k][k]));
    for (const row of rows.slice(k + 1)) {
      const multiple = row[k] / rows[k][k];
      for (let at = k; multiple !== 0 && at < row.length; at++) row[at] -= multiple * rows[k][at];
    }
  }
  return sum;
}

for (const model of [kl, euc]) {
  t.test(`${model.name}: local coordinates carry the same posterior`, async (t) => {
    const random = new Random(1);
    const problem = prepare(
      model,
      table(33, 37, (f, n) => random.poisson(1 + ((f * n) % 7))),
      { rank: 3 },
    );
    const size = layoutSize(problem.layout);
    const chain = pilotOf(model, problem, model.initialize(problem, random), 1, 5);
    const draws = range(5).map((at) => chain.slice(at * size, (at + 1) * size));
    const whole = model.density(problem);
    const local = whole.local.open(whole.local.learn(draws));
    const [position, force] = [0, 1].map(() => new Float64Array(local.dimension));
    const logDensity = (density, at) => density.logLikelihood(at) + density.logPrior(at);
    const logsAt = (at) => {
      const [draw, logs] = [new Float64Array(size), new Float64Array(whole.dimension)];
      local.toParameters(at, draw, random);
      whole.toPosition(draw, logs);
      return logs;
    };
    local.toPosition(draws[4], position);
    const back = new Float64Array(size);
    local.toParameters(position, back, random);
    t.ok(
      back.every((value, at) => Math.abs(value / draws[4][at] - 1) < 1e-9),
      'a draw comes back',
    );

    const step = 1e-5;
    const around = range(local.dimension).map((at) => [step, -step].map((by) => position.with(at, position[at] + by)));
    const jacobian = around.map(([up, down], _at, _all, low = logsAt(down)) =>
      logsAt(up).map((log, at) => (log - low[at]) / (2 * step)),
    );
    const gap = logDensity(local, position) - logDensity(whole, logsAt(position));
    t.ok(Math.abs(gap - logDeterminant(jacobian)) < 1e-4, 'the densities differ by the determinant');
    local.gradient(position, 1, force);
    const slopes = around.map(([up, down]) => (logDensity(local, up) - logDensity(local, down)) / (2 * step));
    t.ok(
      slopes.every((slope, at) => Math.abs(slope - force[at]) < 0.01),
      'the force is the slope',
    );
  });
}

t.test('the evidence of 220 activations of known components is their sum over the latent counts', async (t) => {
  const [W, rate, random] = [
    [
      [3, 0.5],
      [1, 2],
      [0.2, 4],
    ],
    0.5,
    new Random(2),
  ];
  const data = table(3, 110, (f, n) => random.poisson(W[f][0] * (n % 3) + W[f][1] * (n % 2)));
  const logFactorial = (n) => range(n).reduce((sum, at) => sum + Math.log(at + 1), 0);
  // Under an exponential prior, one component's counts c have the chance rate·(Σc)!·Π(wᶜ/c!)/(rate + Σw)^(Σc + 1).
  const chance = (k, counts) => {
    const [total, weight] = [counts.reduce((a, b) => a + b), W.reduce((sum, row) => sum + row[k], rate)];
    const cells = counts.reduce((sum, count, f) => sum + count * Math.log(W[f][k]) - logFactorial(count), 0);
    return rate * Math.exp(logFactorial(total) + cells - (total + 1) * Math.log(weight));
  };
  const exact = range(110).reduce((sum, n) => {
    const splits = data.reduce((some, row) => some.flatMap((own) => range(row[n] + 1).map((c) => [...own, c])), [[]]);
    const chances = splits.map(
      (own) =>
        chance(0, own) *
        chance(
          1,
          own.map((count, f) => data[f][n] - count),
        ),
    );
    return sum + Math.log(chances.reduce((a, b) => a + b));
  }, 0);
  const options = {
    data,
    model: 'kl-nmf',
    rank: 2,
    fixedW: { count: 2, values: Float64Array.from(W.flat()) },
    prior: { 'h.shape': 1, 'h.rate': rate },
  };
  const out = join(root, 'known');
  await sample({ ...options, chains: 1, warmup: 100, draws: 200, seed: 1, workers: 1, out }).result;
  const { logEvidence, logEvidenceError } = await weigh(out, { effort: 0.2, workers: 1 });
  t.ok(logEvidenceError < 0.4, `error ${logEvidenceError}`);
  t.ok(Math.abs(logEvidence - exact) < TOLERANCE * logEvidenceError, `${logEvidence} against ${exact}`);
});

/** Three equal blocks on the diagonal. Two components leave one of them to share, in three ways that weigh the same. */
const SIDE = 86;
const BLOCKS = table(3 * SIDE, 3 * SIDE, (f, n) => Number(Math.floor(f / SIDE) === Math.floor(n / SIDE)));

t.test('pilots are grouped by where they are, and one on its way follows the nearest', async (t) => {
  const [problem, random] = [
    prepare(
      kl,
      table(300, 300, () => 1),
      { rank: 2 },
    ),
    new Random(3),
  ];
  const size = layoutSize(problem.layout);
  // The modes are far closer to each other than a draw is to its center.
  const [first, change] = [0.5, 0.35].map((spread) => range(size).map(() => random.normal(0, spread)));
  const pilot = (placeAt) =>
    Float64Array.from(
      range(30).flatMap((draw) =>
        first.map((log, at) => Math.exp(log + placeAt(draw) * change[at] + random.normal(0, 0.6))),
      ),
    );
  const pilots = [() => 0, () => 1, (draw) => (draw < 8 ? -1.5 : 0), () => 0, () => 1].map(pilot);
  const groups = groupByCenters({ model: kl, problem }, pilots);
  t.strictSame(
    groups.map(({ optima }) => optima),
    [
      [0, 2, 3],
      [1, 4],
    ],
  );
});

t.test(
  'a mode whose climb stalled far under the best is examined while the climbs are still finding optima',
  async (t) => {
    const subject = { model: kl, problem: prepare(kl, BLOCKS, { rank: 2 }) };
    const climber = kl.climber(subject.problem);
    const optimumWithAlone = (block) => {
      const start = kl.initialize(subject.problem, new Random(1));
      const { W, H } = factorsOf(subject.problem.data, start);
      for (const at of range(3 * SIDE)) {
        const own = Number(Math.floor(at / SIDE) === block);
        for (const k of [0, 1]) W[2 * at + k] = H[k * 3 * SIDE + at] = k === own ? 1 : 0.01;
      }
      climber.begin(start);
      for (const _ of range(10)) climber.advance();
      return climber.point.slice();
    };
    const [first, second] = [0, 1].map(optimumWithAlone);
    // The two modes weigh the same by symmetry, but the climbs report the second as 1,000 nats lower.
    const search = (lastFinding, findsPerRound = 1) => {
      const climb = (_, { round }) => {
        const found = (parameters, logMass) => ({ parameters, height: logMass, logMass, climbs: 1, round });
        const optima = [
          ...range(round <= lastFinding ? findsPerRound : 0).map(() => found(first, round)),
          ...(round === 1 ? [found(second, -1000)] : []),
        ];
        return { climbs: 1, sweeps: 1, optima };
      };
      const tasks = { ...MODE_TASKS, climb, poolOptima: (_, found) => found.toSorted((a, b) => b.logMass - a.logMass) };
      return searchForModes(async (name, input) => tasks[name](subject, input), { seed: 1, climbers: 1, warmup: 20 });
    };
    const examined = ({ optima }) => optima.filter(({ parameters }) => parameters);
    const open = await search(Number.POSITIVE_INFINITY);
    t.strictSame(
      examined(open).map(({ climbs }) => climbs),
      [6, 1],
    );
    t.equal(open.optima.length, 2, 'it is listed once');
    const [a, b] = open.optima.map(({ evidence }) => evidence);
    t.ok(Math.abs(a.logEvidence - b.logEvidence) < TOLERANCE * Math.hypot(a.error, b.error), JSON.stringify([a, b]));
    t.equal(open.settled, false);
    const crowded = await search(Number.POSITIVE_INFINITY, 3);
    t.strictSame(
      [examined(crowded).map(({ climbs }) => climbs), crowded.settled],
      [[12, 1], false],
      'also when the optima of one mode take all twelve places',
    );
    const done = await search(1);
    t.strictSame([examined(done).length, done.settled], [1, true], 'climbs that find nothing more are believed');
  },
);

t.test('three modes of a thousand parameters that weigh the same by symmetry', onlyInFull, async (t) => {
  const options = {
    data: BLOCKS,
    model: 'kl-nmf',
    rank: 2,
    warmup: 200,
    draws: 200,
    seed: 1,
    out: join(root, 'blocks'),
  };
  const [{ modes, weighing }] = (await sample(options).result).samplers;
  t.equal(modes.length, 3);
  t.ok(weighing.logEvidenceError < 0.5, `error ${weighing.logEvidenceError}`);
  for (const { probability, probabilityError } of modes) {
    t.ok(Math.abs(probability - 1 / 3) < TOLERANCE * probabilityError, `${probability} ± ${probabilityError}`);
  }
});
