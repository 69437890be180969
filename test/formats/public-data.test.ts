import { execFileSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import t from 'tap';
import { forEachEntry } from '../../src/data/matrix.js';
import { readFixedComponents } from '../../src/formats/fixed-components.js';
import { readDataset } from '../../src/formats/read.js';
import { needsPython, needsShared, PYTHON, sharedPath } from '../support/environment.js';
import { largestGap, refuses } from './support.js';

const data = (path) => sharedPath('data', path);
const folder = (path) => readdirSync(data(path)).map((name) => `${path}/${name}`);
const shape = ({ matrix }) => [matrix.rows, matrix.columns];

const SCIPY = `
import json, sys, numpy as np
from scipy import io, sparse
def read(path, name):
    if path.endswith('.wav'):
        x = io.wavfile.read(path)[1]
        x = x.reshape(len(x), -1)[:, -1]
        return ((x - 128.0) / 128 if x.dtype.kind == 'u' else x / 2.0 ** (8 * x.itemsize - 1) if x.dtype.kind == 'i' else x).tolist()
    if path.endswith('.mat'):
        held = io.loadmat(path)
        x = held[name or next(key for key in held if key[0] != '_')]
    else:
        x = np.load(path)[name] if name else io.mmread(path)
    x = sparse.csr_matrix(abs(x) if np.iscomplexobj(x) else x.astype(float))
    x.sort_indices()
    x = x.tocoo()
    return [*x.shape, *np.column_stack([x.row, x.col, x.data]).ravel().tolist()]
print(json.dumps([read(*file) for file in json.loads(sys.argv[1])]))`;

t.test(
  'arrays and recordings have the values that SciPy reads',
  { skip: needsShared() || needsPython('scipy') },
  async (t) => {
    const cases = [
      ...folder('formats/mat')
        .filter((path) => !/3d|hdf5|struct/.test(path))
        .map((path) => [path]),
      ...folder('formats/wav')
        .filter((path) => !path.includes('ulaw'))
        .map((path) => [path]),
      ...[...'SARBQ'].map((name) => ['formats/npy/gendare_20170120_data.npz', name]),
      ['signatures/21_breast_WGS_substitutions.mat', 'originalGenomes'],
      ['sparse/classic.mat', 'X'],
      ['nonneg/Moffet.mat'],
      ['sparse/10x_v3/matrix.mtx.gz'],
      ['audio/Piano.wav'],
    ];
    const request = JSON.stringify(cases.map(([path, name]) => [data(path), name]));
    const expected = JSON.parse(execFileSync(PYTHON, ['-W', 'ignore', '-c', SCIPY, request], { maxBuffer: 2 ** 28 }));
    for (const [at, [path, variable]] of cases.entries()) {
      const dataset = await readDataset(data(path), 'matrix', {
        variable,
        channel: Number(/(\d)ch/.exec(path)?.[1] ?? 1),
      });
      const entries = shape(dataset);
      if (!dataset.audio) forEachEntry(dataset.matrix, (...entry) => entries.push(...entry));
      t.ok(largestGap(dataset.audio?.samples ?? entries, expected[at]) < 1e-15, path);
      if (path.includes('sparse')) t.equal(dataset.matrix.kind, 'sparse');
    }
  },
);

t.test('the other files have their published shapes', { skip: needsShared() }, async (t) => {
  const read = (path, options = {}) =>
    readDataset(data(path), path.startsWith('regression') ? 'regression' : 'power', options);
  const shapes = {
    'regression/diabetes.tsv': [442, 10],
    'regression/eyedata.csv': [120, 200],
    'regression/riboflavin.csv.gz': [71, 4088],
    'signatures/csv_example.csv': [96, 9],
    'signatures/COSMIC_v2_SBS_GRCh37.txt': [96, 30],
    'audio/Piano.wav': [513, 676],
    'formats/mat/testhdf5_7.4_GLNX86.mat': [1, 9],
    'mcmc/blocker/blocker.1.csv': [1000, 52],
    'mcmc/blocker/reference_posterior.csv': [48, 17],
  };
  for (const [path, expected] of Object.entries(shapes)) t.strictSame(shape(await read(path)), expected, path);
  t.equal((await read('formats/wav/test-8000Hz-le-1ch-1byte-ulaw.wav')).audio.samples.length, 9);
  t.strictSame(
    [...(await read('formats/mat/teststruct_7.4_GLNX86.mat', { variable: 'teststruct.doublefield' })).matrix.values],
    [Math.SQRT2, Math.E + 2 * Number.EPSILON, Math.PI],
  );
  const flac = (await read('audio/brahms_first10s.flac')).audio.samples;
  t.equal(flac.length, 220_500);
  t.ok(
    largestGap(flac, (await read('audio/brahms_hungarian_dance_5.ogg', { end: 10 })).audio.samples) < 1e-4,
    'the FLAC was made from the Ogg',
  );
  for (const path of [
    ...folder('formats/npy').filter((name) => name.endsWith('.npy')),
    'formats/mat/test3dmatrix_7.4_GLNX86.mat',
  ]) {
    await refuses(t, read(path), /3 dimensions \(2 × 3 × 4\)/);
  }
});

t.test('the three forms of the 21 breast cancers agree, channel by channel', { skip: needsShared() }, async (t) => {
  const reference = await readDataset(data('signatures/Samples_SBS.txt'), 'matrix');
  for (const name of ['Samples_SBS.txt', '21_breast_cancers.mutations.txt', '21_breast_WGS_substitutions.mat']) {
    const path = data(`signatures/${name}`);
    const dataset = await readDataset(path, 'matrix', { transpose: name.includes('mutations') });
    t.strictSame([...shape(dataset), dataset.matrix.values.reduce((a, b) => a + b)], [96, 21, 183_916], name);
    const { values, labels } = await readFixedComponents(path, reference);
    const order = reference.columnLabels.map((label) => labels.indexOf(label));
    t.equal(
      largestGap(
        values.map((_, at) => values[at - (at % 21) + order[at % 21]]),
        reference.matrix.values,
      ),
      0,
    );
    t.equal((await readFixedComponents(data('signatures/COSMIC_v2_SBS_GRCh37.txt'), dataset)).count, 30);
  }
});
