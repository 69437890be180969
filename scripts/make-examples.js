// Writes the tutorials' data into examples/. All of it is simulated, from the truth that is written here.
// Usage: npm run build:dev && node scripts/make-examples.js
import { writeFileSync } from 'node:fs';
import { wavBytes } from '../dist/src/formats/audio/write-wav.js';
import { Random } from '../dist/src/index.js';

const range = (length, make) => Array.from({ length }, (_, at) => make(at));
const sum = (values) => values.reduce((a, b) => a + b);
const save = (name, content) => writeFileSync(new URL(`../examples/${name}`, import.meta.url), content);
const saveTable = (name, rows) =>
  save(name, rows.map((row) => `${row.join(name.endsWith('.tsv') ? '\t' : ',')}\n`).join(''));

/** 96 mutation types × 12 samples from three of the catalog's six signatures, with negative binomial noise. */
function signatures(random) {
  const changes = ['C>A', 'C>G', 'C>T', 'T>A', 'T>C', 'T>G'];
  const types = changes.flatMap((change) =>
    [...'ACGT'].flatMap((before) => [...'ACGT'].map((after) => `${before}[${change}]${after}`)),
  );
  const peaks = { SigA: /C>T/, SigB: /C>G/, SigC: /C>A/, SigD: /T>C/, SigE: /T>G/, SigF: /T>A/ };
  const catalog = Object.values(peaks).map((peak) => {
    const weights = types.map((type) => random.gamma(peak.test(type) ? 4 : 0.7));
    return weights.map((weight) => weight / sum(weights));
  });
  const present = ['A', 'A', 'A', 'AB', 'AB', 'ABC', 'AC', 'AC', 'B', 'B', 'BC', 'C'];
  const exposures = present.map((names) =>
    [...'ABC'].map((name) => (names.includes(name) ? 200 + random.gamma(2, 2 / 500) : 0)),
  );
  const dispersion = 0.1;
  const count = (f, h) =>
    random.poisson(sum(h.map((size, k) => size * catalog[k][f])) * random.gamma(1 / dispersion, 1 / dispersion));
  saveTable('catalog.tsv', [
    ['type', ...Object.keys(peaks)],
    ...types.map((type, f) => [type, ...catalog.map((signature) => signature[f].toFixed(6))]),
  ]);
  saveTable('counts.tsv', [
    ['type', ...exposures.map((_, n) => `S${String(n + 1).padStart(2, '0')}`)],
    ...types.map((type, f) => [type, ...exposures.map((h) => count(f, h))]),
  ]);
}

/** The outcome depends on age, marker3 and marker7. marker8 is nearly a copy of marker7. */
function patients(random) {
  const header = ['id', 'age', 'site', ...range(12, (k) => `marker${k + 1}`), 'outcome'];
  const rows = range(153, (n) => {
    const age = Math.round(random.normal(58, 10));
    const markers = range(12, () => random.normal(5, 1));
    markers[7] = markers[6] + random.normal(0, 0.02);
    const outcome = 20 + 0.3 * age - 3 * markers[2] + 4 * markers[6] + random.normal(0, 4);
    const site = ['east', 'north', 'west'][random.index(3)];
    return [`P${String(n + 1).padStart(3, '0')}`, age, site, ...markers.map((x) => x.toFixed(2)), outcome.toFixed(1)];
  });
  // A code for a missing value, which the tutorial's first run takes for a measurement.
  rows[40][header.indexOf('marker3')] = -999;
  saveTable('patients.csv', [header, ...rows.slice(0, 150)]);
  saveTable(
    'new-patients.csv',
    [header, ...rows.slice(150)].map((row) => row.slice(0, -1)),
  );
}

/** Three notes, alone and then in every pair. Each is noise in narrow bands, as is-nmf assumes, over a faint hiss. */
function notes(random) {
  const [rate, length, rest] = [4000, 400, 160];
  const pitches = [262, 440, 698];
  const chords = [[0], [1], [2], [0, 1], [0, 2], [1, 2]];
  const wave = range(chords.length * (length + rest), () => random.normal(0, 0.015));
  for (const [at, chord] of chords.entries()) {
    for (const note of chord) {
      for (const harmonic of [1, 2]) {
        for (let tone = 0; tone < 40; tone++) {
          const step = (2 * Math.PI * random.normal(harmonic * pitches[note], 25)) / rate;
          const phase = 2 * Math.PI * random.uniform();
          for (let t = 0; t < length; t++) {
            const envelope = Math.sin((Math.PI * t) / length);
            wave[at * (length + rest) + t] += (0.02 / harmonic) * envelope * Math.sin(step * t + phase);
          }
        }
      }
    }
  }
  save('notes.wav', wavBytes(Float64Array.from(wave), rate));
}

signatures(new Random(1));
patients(new Random(2));
notes(new Random(3));
