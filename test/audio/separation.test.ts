import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import wavefile from 'wavefile';
import { pcmWav } from '../../src/formats/audio/write-wav.js';
import { fit, Random, readDataset, readFixedComponents, report, resume, sample, separate } from '../../src/index.js';
import { sumOf } from '../../src/numerics/arithmetic.js';
import { Mixture } from '../../src/posterior/separation/mixture.js';
import { largestGap, rowsOf } from '../formats/support.js';
import { finished } from '../outputs/support.js';
import { onlyInFull, ROOT, scratch, sized } from '../support/environment.js';
import { audioCase, energy, sdr, tones } from './support.js';

const folder = scratch(t);
const at = (name) => join(folder, name);
const [RATE, SILENCE, LENGTH] = [8000, 3000, 9000];
const random = new Random(1);

/** Read by another library than ours. */
function tracksIn(bytes) {
  const wave = new wavefile.WaveFile(bytes);
  return wave.fmt.numChannels > 1 ? wave.getSamples() : [wave.getSamples()];
}

const added = (parts) =>
  parts[0].map((track, channel) => track.map((_, n) => parts.reduce((sum, part) => sum + part[channel][n], 0)));

async function partsOf(run, name) {
  const { components } = await separate(run, { out: at(name), workers: 1 });
  return components.map(({ file }) => tracksIn(readFileSync(file)));
}

// Two tones that overlap for a third of their time. The first is in opposite phase in the two channels.
const tone = (hertz, level, start, end, length = LENGTH) =>
  Float64Array.from({ length }, (_, n) =>
    n >= start && n < end ? level * Math.sin((2 * Math.PI * hertz * n) / RATE) : 0,
  );
const [low, high] = [tone(440, 0.2, SILENCE, 7000), tone(1250, 0.4, 5000, LENGTH)];
const sources = [
  [low, low.map((x) => -x)],
  [high, high],
];
const noisy = added(sources).map((track) => track.map((x, n) => (n < SILENCE ? 0 : random.normal(x, 0.001))));
writeFileSync(at('tones.wav'), pcmWav(noisy, RATE));
const original = tracksIn(readFileSync(at('tones.wav'))).map((track) => track.map((x) => x / 32768));
const dataFor = (model) =>
  readDataset(at('tones.wav'), model === 'is-nmf' ? 'power' : 'matrix', { window: sized(128, 1024) });

async function checkParts(t, run, shares, name) {
  const parts = await partsOf(run, `${name}-parts`);
  t.strictSame(readdirSync(at(`${name}-parts`)), ['component-1.wav', 'component-2.wav']);
  t.ok(sdr(added(parts), original) > 120, 'the parts sum to the original');
  for (const [k, source] of sources.entries()) {
    const ratios = parts.map((part) => sdr(part, source));
    const best = ratios.indexOf(Math.max(...ratios));
    t.ok(ratios[best] >= 12, `${ratios[best].toFixed(1)} dB`);
    t.ok(Math.abs(shares[best] - [0.2, 0.8][k]) < 0.02, `a share of ${shares[best]}`);
  }
}

t.test('the default prior lets a clean tone stop while another sounds', onlyInFull, async (t) => {
  // The tones fade in and out: abrupt ends would add clicks, a third source that competes for the two components.
  const gate = (phase) =>
    phase < 0.6 ? Math.sin((Math.PI / 2) * Math.min(1, phase / 0.05, (0.6 - phase) / 0.05)) ** 2 : 0;
  const gated = (hertz, shift) =>
    tone(hertz, 0.3, 0, 3 * RATE, 3 * RATE).map((x, n) => x * gate((n / RATE + shift) % 1));
  const pair = [gated(440, 0), gated(1200, 0.5)];
  writeFileSync(at('clean.wav'), pcmWav([pair[0].map((x, n) => x + pair[1][n])], RATE));
  const data = await readDataset(at('clean.wav'), 'power');
  const options = { model: 'is-nmf', data, rank: 2, seed: 1, workers: 1, chains: 1, warmup: 100, draws: 10 };
  const { samplers } = await sample({ ...options, out: at('clean') }).result;
  const parts = await partsOf(at('clean'), 'clean-parts');
  for (const [k, source] of pair.entries()) {
    const best = Math.max(...parts.map((part) => sdr(part, [source])));
    t.ok(best >= 30, `${best.toFixed(1)} dB`);
    const levels = samplers[0].parameters.filter(({ name }) => name.startsWith(`H[${k + 1},`)).map(({ mean }) => mean);
    const fall = 10 * Math.log10(Math.max(...levels) / Math.min(...levels));
    t.ok(fall >= 60, `the activation falls by ${fall.toFixed(0)} dB`);
  }
});

for (const model of ['is-nmf', ...sized([], ['kl-nmf', 'euc-nmf'])]) {
  t.test(`${model} separates two tones after silence, one in opposite phase`, async (t) => {
    const options = { model, data: await dataFor(model), rank: 2, seed: 1, workers: 1 };
    // Under a long window, most starts of an Itakura-Saito fit end with a component for the clicks at the tones' ends.
    const restarts = model === 'is-nmf' ? sized(4, 50) : 4;
    const point = await fit({ ...options, restarts, iterations: sized(60, 200), out: at(`${model}-fit`) }).result;
    await checkParts(t, at(`${model}-fit`), point.powerShares, `${model}-fit`);
    const run = await finished({
      ...options,
      ...sized({ sampler: 'sada', start: point.start }, {}),
      chains: sized(1, 2),
      warmup: sized(40, 150),
      draws: 30,
      out: at(model),
    });
    await checkParts(
      t,
      run.folder,
      run.samplers[0].modes[0].components.map(({ share }) => share),
      model,
    );
    t.equal(/multiplied by [\d.]+, to a mean of \d+, and rounded/.test(run.notes.join()), model === 'kl-nmf');
  });
}

t.test('counts do not depend on how loud the recording is, and their run resumes', async (t) => {
  const data = await dataFor('kl-nmf');
  const quiet = { ...data, matrix: { ...data.matrix, values: data.matrix.values.map((value) => value / 1024) } };
  const options = { model: 'kl-nmf', sampler: 'sada', rank: 2, chains: 1, warmup: 5 };
  const whole = await finished({ ...options, data, draws: 10, out: at('loud') });
  await finished({ ...options, data: quiet, draws: 5, out: at('quiet') });
  const resumed = await resume(at('quiet'), { draws: 10, workers: 1 }).result;
  t.strictSame(resumed.samplers[0].parameters, whole.samplers[0].parameters);
});

t.test('the report plays the recording and each component', async (t) => {
  for (const name of ['is-nmf-fit', ...sized([], ['is-nmf'])]) {
    const { file } = await report(at(name), { out: at(`${name}.html`), workers: 1 });
    const played = [...readFileSync(file, 'utf8').matchAll(/<audio [^>]*base64,([^"]+)"/g)].map(([, text]) =>
      tracksIn(Buffer.from(text, 'base64')),
    );
    const files = [1, 2].map((k) => tracksIn(readFileSync(at(`${name}-parts/component-${k}.wav`))));
    const gain = Math.sqrt(energy(original[0]) / energy(played[0][0]));
    const ratios = [original, ...files].map((tracks, k) =>
      sdr(
        played[k].map((track) => track.map((x) => gain * x)),
        tracks,
      ),
    );
    t.ok(played.length === 3 && ratios.every((ratio) => ratio > 70), `${name}: ${ratios}`);
  }
});

t.test('a stretch separates as it does within the whole', async (t) => {
  const [samples] = tones(1, 400, RATE);
  for (const [window, hop, start, end] of [
    [32, 16, 100, 250],
    [33, 7, 3, 399],
    [16, 16, 160, 161],
    [20, 3, 390, 400],
  ]) {
    const partOf = (span) => {
      const mixture = new Mixture({ samples, window, hop }, span);
      const width = mixture.frames.end - mixture.frames.start;
      const weight = (_, cell) => Math.sin(Math.floor(cell / width) + 3 * (mixture.frames.start + (cell % width)));
      return mixture.part(Float32Array.from({ length: ((window >> 1) + 1) * width }, weight))[0];
    };
    t.ok(largestGap(partOf({ start, end }), partOf().subarray(start, end)) < 1e-12, `window ${window}, hop ${hop}`);
  }
});

t.test('components that were fixed from a fit keep plain names', async (t) => {
  const data = await dataFor('is-nmf');
  const fixedW = await readFixedComponents(at('is-nmf-fit/W.csv'), data);
  await fit({ model: 'is-nmf', data, fixedW, iterations: 5, restarts: 1, workers: 1, out: at('fixed') }).result;
  await partsOf(at('fixed'), 'fixed-parts');
  t.strictSame(readdirSync(at('fixed-parts')), ['component-1.wav', 'component-2.wav']);
  await t.rejects(separate(at('fixed'), { out: at('none'), mode: 1 }), /point fit. Leave out --mode/);
});

t.test('padding with silence leaves the fit, and shares are those of the power', onlyInFull, async (t) => {
  const [plain, padded] = await Promise.all(
    ['notes.wav', 'notes-padded.wav'].map((name) => readDataset(audioCase(name), 'power', { window: 256 })),
  );
  const options = { model: 'is-nmf', rank: 2, sampler: 'auto', chains: 2, warmup: 60, draws: 40 };
  // The notes are E4 and C5, and the first few harmonics of each hold nearly all its power.
  const powerOf = (hertz) =>
    sumOf(
      rowsOf(plain).flatMap((row, bin) =>
        [1, 2, 3, 4].some((n) => Math.abs((bin * RATE) / 256 - n * hertz) < 32) ? row : [],
      ),
    );
  const truth = powerOf(523.25) / (powerOf(523.25) + powerOf(329.63));
  const modes = [];
  for (const [name, data] of Object.entries({ plain, padded })) {
    const [mode] = (await finished({ ...options, data, out: at(name) })).samplers[0].modes;
    const { share } = mode.components.find(({ top }) => top[0].label === '531 Hz');
    t.ok(Math.abs(share - truth) < 0.03, `${name}: a share of ${share}, and ${truth} in the bands`);
    modes.push(mode);
  }
  t.ok(Math.abs(modes[1].fit - modes[0].fit) < 0.01, `${modes[0].fit} and ${modes[1].fit}`);
});

t.test('a run of stereo that release 0.1.0 stored separates as it did, and resumes', async (t) => {
  const stored = join(ROOT, 'test/fixtures/audio/format-1');
  cpSync(join(stored, 'run'), at('stored'), { recursive: true });
  const parts = await partsOf(at('stored'), 'stored-parts');
  for (const [k, part] of parts.entries())
    t.ok(sdr(part, tracksIn(readFileSync(join(stored, `component-${k + 1}.wav`)))) > 120);
  t.equal((await resume(at('stored'), { draws: 15, workers: 1 }).result).samplers[0].draws, 15);
});
