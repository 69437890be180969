import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import wavefile from 'wavefile';
import { indices } from '../../src/diagnostics/statistics/moments.js';
import { wavBytes } from '../../src/formats/audio/write-wav.js';
import { readDataset } from '../../src/formats/read.js';
import { sumOf } from '../../src/numerics/arithmetic.js';
import { Random } from '../../src/numerics/random.js';
import { normalizeMasks, summedMasks } from '../../src/posterior/separation/masks.js';
import { separate } from '../../src/posterior/separation/separate.js';
import { onlyInFull, sada, scratch } from '../support/environment.js';
import { AWKWARD, awkwardRun, finished } from './support.js';

const folder = scratch(t);
const [RATE, LENGTH] = [8000, 16_000];
const random = new Random(1);

/** Noise through a resonator, at a level that swells and fades: the two sources overlap in time and in frequency. */
function source(hertz, swells) {
  const signal = new Float64Array(LENGTH);
  const feedback = 2 * 0.95 * Math.cos((2 * Math.PI * hertz) / RATE);
  for (let at = 2; at < LENGTH; at++)
    signal[at] = feedback * signal[at - 1] - 0.95 ** 2 * signal[at - 2] + random.normal(0, 0.02);
  return signal.map((value, at) => value * Math.sin((Math.PI * swells * at) / LENGTH) ** 2);
}

const sources = [source(1000, 3), source(2200, 5)];
const mixture = sources[0].map((value, at) => value + sources[1][at]);
writeFileSync(join(folder, 'mixture.wav'), wavBytes(mixture, RATE));
const data = await readDataset(join(folder, 'mixture.wav'), 'power', { window: 128 });

const energy = (signal) => signal.reduce((sum, value) => sum + value * value, 0);
const sdr = (estimate, truth) =>
  10 * Math.log10(energy(truth) / energy(truth.map((value, at) => value - estimate[at])));

t.test('two known sources separate, and the files sum to the input', onlyInFull, async (t) => {
  const run = await finished({
    model: 'is-nmf',
    sampler: 'sada',
    data,
    rank: 2,
    chains: 2,
    warmup: 300,
    out: join(folder, 'run'),
  });
  const { status, stdout } = sada(['separate', run.folder, '--out', join(folder, 'parts'), '--json']);
  t.equal(status, 0);
  const waves = JSON.parse(stdout).components.map(({ file }) => new wavefile.WaveFile(readFileSync(file)));
  const parts = waves.map((wave) => wave.getSamples());
  t.same(
    waves.map(({ fmt }, at) => [fmt.sampleRate, parts[at].length]),
    Array(2).fill([RATE, LENGTH]),
  );
  t.ok(
    sdr(
      parts[0].map((value, at) => value + parts[1][at]),
      mixture,
    ) > 120,
  );
  for (const truth of sources) {
    const gain = Math.max(...parts.map((part) => sdr(part, truth))) - sdr(mixture, truth);
    t.ok(gain > 10, `the signal-to-distortion ratio gains ${gain.toFixed(1)} dB`);
  }
  await t.rejects(separate(run.folder, { out: join(folder, 'parts') }), /never overwritten/);
});

t.test('the mask is the mean of the draws’ masks, not the mask of their mean', async (t) => {
  const shape = { components: 2, rows: 1, columns: 2, patternOffset: 0, activationOffset: 2 };
  const draws = [Float64Array.of(1, 1, 1, 0, 3, 0), Float64Array.of(1, 1, 100, 0, 100, 0)];
  t.same(
    normalizeMasks(summedMasks(draws, shape)).map((mask) => [...mask]),
    [
      [0.375, 0.5],
      [0.625, 0.5],
    ],
  );
});

t.test('labels cannot steer a file’s name', async (t) => {
  const labels = [AWKWARD[2], AWKWARD[4], '/'.repeat(300)];
  const fixedW = {
    count: 3,
    labels,
    values: Float64Array.from({ length: 3 * data.matrix.rows }, () => random.uniform()),
  };
  const run = await finished({
    model: 'is-nmf',
    sampler: 'sada',
    data,
    fixedW,
    chains: 1,
    warmup: 5,
    draws: 5,
    out: join(folder, 'fixed'),
  });
  await separate(run.folder, { out: join(folder, 'named'), workers: 1 });
  t.same(readdirSync(join(folder, 'named')), ['component-1-up.wav', 'component-2-31mred.wav', 'component-3.wav']);
});

t.test('a run without audio is refused', async (t) => {
  const run = await awkwardRun(join(folder, 'counts'), { draws: 5 });
  await t.rejects(separate(run.folder, { out: join(folder, 'none') }), { name: 'InputError', message: /is not audio/ });
});

t.test('separated sources are those of the modes, averaged by probability', onlyInFull, async (t) => {
  const random = new Random(1);
  // Three notes for two components: two of them must share one.
  const note = (at) => 0.3 * Math.sin((at * Math.PI * [1, 4, 7][Math.floor(at / 64)]) / 8) + random.normal(0, 0.02);
  const path = join(folder, 'notes.wav');
  writeFileSync(path, wavBytes(indices(192).map(note), 8000));
  const data = await readDataset(path, 'power', { window: 16 });
  // Under this prior no component can fall silent, which keeps the ways of sharing alike in probability.
  const prior = { 'h.scale': 0.0124 };
  const audio = await finished({ model: 'is-nmf', data, rank: 2, prior, warmup: 200, out: join(folder, 'notes') });
  const probabilities = audio.samplers[0].modes.map(({ probability }) => probability);
  const firstSource = async (mode) => {
    const { components, warnings } = await separate(audio.folder, { mode, out: join(folder, `mode-${mode}`) });
    const bytes = readFileSync(components[0].file).subarray(-4 * 192);
    return { warnings, samples: indices(192).map((at) => bytes.readFloatLE(4 * at)) };
  };
  const averaged = await firstSource();
  const parts = await Promise.all(probabilities.map((_, at) => firstSource(at + 1)));
  const distanceFrom = (weights) =>
    Math.hypot(
      ...averaged.samples.map(
        (value, at) => value - sumOf(weights.map((weight, mode) => weight * parts[mode].samples[at])),
      ),
    );
  t.ok(probabilities.length > 1);
  t.ok(distanceFrom(probabilities) < distanceFrom([1]) / 3, `${distanceFrom(probabilities)} and ${distanceFrom([1])}`);
  t.match(averaged.warnings.join(), /blends different sounds/);
  t.notMatch(parts[0].warnings.join(), /blends/);
});
