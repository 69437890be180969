import t from 'tap';
import { readPlan } from '../../src/study/read-plan.js';
import { files, refuses } from '../formats/support.js';

t.test('a plan may be pasted from a page, or have its numbers in quotes', async (t) => {
  const { write } = files(t);
  const pasted = '```yaml\ndata:\n\u00a0\u00a0- file:\u00a0a\u00a0b.csv\ndraws:\u00a05\n```\n';
  t.strictSame(await readPlan(write(pasted)), { data: [{ file: 'a\u00a0b.csv' }], draws: 5 });
  t.strictSame(await readPlan(write('// Ranks\r\n{"data": "a.csv"}')), { data: [{ file: 'a.csv' }] });
  const quoted = { name: '007', data: '12', ranks: ['2'], priors: { w_shape: '0.5' }, untilConverged: 'false' };
  t.strictSame(await readPlan(write(JSON.stringify(quoted))), {
    ...{ name: '007', data: [{ file: '12' }], ranks: [2] },
    ...{ priors: [{ w_shape: 0.5 }], untilConverged: false },
  });
});

t.test('an empty name, or a key in two spellings, is refused', async (t) => {
  const { write } = files(t);
  await refuses(t, readPlan(write('data: a.csv\nname:\n')), /line 2: "name" must be text/);
  await refuses(t, readPlan(write('data: a.csv\nmaxTime: 1h\nmax-time: 8h\n')), /"maxTime" is given twice/);
});

t.test('a guessed code page is told, with a remedy that a plan has', async (t) => {
  const [{ write }, notes] = [files(t), []];
  t.match(await readPlan(write(Buffer.from('data: café.csv', 'latin1')), notes), { data: [{ file: 'café.csv' }] });
  t.match(notes, [/Windows-1252.*save the file as UTF-8/]);
});
