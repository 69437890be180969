import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import * as library from '../../src/index.js';
import { ROOT, sada } from '../support/environment.js';

/** Every path to a field, such as `samplers[].modes[].chains`. A prior's keys and a start's are data, not fields. */
function fieldsOf(value, path = '') {
  if (Array.isArray(value)) return [...new Set(value.flatMap((item) => fieldsOf(item, `${path}[]`)))];
  if (value === null || typeof value !== 'object' || /(^|\.)(prior|start)$/.test(path)) return [];
  return Object.entries(value).flatMap(([key, entry]) => {
    const field = path === '' ? key : `${path}.${key}`;
    return [field, ...fieldsOf(entry, field)];
  });
}

const JSON_COMMANDS = {
  compare: 'compare counts.csv --model kl-nmf --rank 2 --seed 1 --warmup 50 --draws 50 --out nmf',
  sample: 'sample table.csv --model regression --seed 1 --warmup 50 --draws 50 --out regression',
  audio:
    'sample tone.wav --model is-nmf --rank 2 --window 64 --sampler sada --seed 1 --warmup 5 --draws 10 --out audio',
  study: 'study plan.yaml',
  fit: 'fit counts.csv --model kl-nmf --rank 1..2 --method vb --folds 2 --seed 1',
  'fit regression': 'fit table.csv --model regression --seed 1',
  export: 'export regression --format npz --out draws.npz',
  predict: 'predict regression table.csv',
  impute: 'predict nmf --sampler sada',
  separate: 'separate audio --out parts',
  report: 'report regression --out report.html',
};

/** The library's names, each command's flags and each JSON result's fields, as a user's program meets them. */
export async function describeInterface(cwd) {
  writeFileSync(join(cwd, 'counts.csv'), 'gene,a,b,c,d\ng1,5,0,2,9\ng2,1,NA,7,3\ng3,4,4,0,8\ng4,2,6,1,1\n');
  writeFileSync(join(cwd, 'table.csv'), 'y,a,b\n1,2,0\n3,5,1\n4,4,3\n2,1,1\n6,7,2\n');
  writeFileSync(join(cwd, 'plan.yaml'), 'model: kl-nmf\ndata: counts.csv\nranks: 1\nwarmup: 10\ndraws: 10\nseed: 1\n');
  cpSync(join(ROOT, 'test/fixtures/formats/tone.wav'), join(cwd, 'tone.wav'));
  const run = (line) => {
    const { status, stdout, stderr } = sada(line.split(' '), { cwd });
    if (status !== 0) throw new Error(`sada ${line}: ${stderr}`);
    return stdout;
  };
  const mapValues = (object, map) =>
    Object.fromEntries(Object.entries(object).map(([key, value]) => [key, map(value)]));
  const commands = [
    ...run('--help')
      .split('Commands:')[1]
      .matchAll(/^ {2}(?!help)(\w+)/gm),
  ].map(([, name]) => name);
  const helps = Object.fromEntries(commands.map((name) => [name, run(`${name} --help`)]));
  return {
    helps,
    exports: { library: Object.keys(library), Random: Object.getOwnPropertyNames(library.Random.prototype) },
    flags: mapValues(helps, (help) => [...help.matchAll(/^ {2}(--[\w-]+)/gm)].map(([, flag]) => flag)),
    results: mapValues(JSON_COMMANDS, (line) => fieldsOf(JSON.parse(run(`${line} --json`)))),
  };
}
