import t from 'tap';
import { readStanFile } from '../../src/formats/draws/stan-file.js';
import { files, refuses } from './support.js';

t.test('a last number that may have lost digits is left out', async (t) => {
  const { write } = files(t);
  const read = async (text) => {
    const { rows, cutShort } = await readStanFile(write(text));
    return [rows.length, cutShort];
  };
  const [version, draws] = ['# stan_version_major = 2\n', 'lp__,a\n-1,2.5e-10\n-2,2.5e-1'];
  t.strictSame(await read(version + draws), [1, true]);
  t.strictSame(await read(`${version}${draws}\n`), [2, false]);
  t.strictSame(await read(`${version}${draws}\n# Elapsed`), [2, false]);
  t.strictSame(await read(draws), [2, false], 'other programs need not end their last line');
});

t.test("RStan's approximations are no chains", async (t) => {
  const { write } = files(t);
  for (const algorithm of ['meanfield', 'LBFGS'])
    await refuses(t, readStanFile(write(`# algorithm=${algorithm}\nlp__,a\n0,1\n0,2\n`)), /no Markov chain/);
});
