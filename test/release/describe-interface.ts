import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { resumeSchema, runSchema, weighSchema } from '../../src/coordinator/plan/options.js';
import { FIT_MODEL_OPTIONS, FIT_OPTIONS } from '../../src/fit/options.js';
import { readOptionsSchema } from '../../src/formats/read-options.js';
import * as library from '../../src/index.js';
import { planSchema } from '../../src/study/plan-schema.js';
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

export const JSON_COMMANDS = {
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

/** What version 0.2 added. Each case is so clear that its result has the same fields for any draws. */
export const MORE_JSON_COMMANDS = {
  modes: 'sample three.csv --model kl-nmf --rank 2 --seed 1 --warmup 300 --draws 100 --out modes',
  weigh: 'weigh modes',
  tempered: 'sample three.csv --model kl-nmf --rank 2 --sampler tempered --chains 2 --seed 1 --warmup 100 --draws 20',
  presence: 'sample counts.csv --model nb-nmf --fix-w known.csv --seed 1 --warmup 50 --draws 50',
  'learned rank': 'sample counts.csv --model kl-nmf --rank auto --seed 1 --warmup 50 --draws 50',
  match: 'sample counts.csv --model kl-nmf --rank 1 --match known.csv --seed 1 --warmup 50 --draws 50',
  selection: 'sample clear.csv --model regression --unpenalized b --seed 1 --warmup 100 --draws 100',
  'fit counts': 'fit counts.csv --model nb-nmf --rank 1 --match known.csv --seed 1',
};

function optionNames() {
  const schemas = {
    run: runSchema,
    resume: resumeSchema,
    weigh: weighSchema,
    read: readOptionsSchema,
    plan: planSchema,
  };
  const names = Object.entries(schemas).map(([owner, { shape }]) => [owner, Object.keys(shape)]);
  return { ...Object.fromEntries(names), fit: Object.keys({ ...FIT_MODEL_OPTIONS, ...FIT_OPTIONS }) };
}

/** Types leave no trace in the built library. */
function exportedNames() {
  const lists = readFileSync(join(ROOT, 'src/index.ts'), 'utf8').match(/\{[^}]*\}/g);
  return lists.flatMap((list) => list.match(/\w+/g)).filter((word) => word !== 'type');
}

/** The library's names and options, each command's flags and each JSON result's fields, as a user's program meets them. */
export async function describeInterface(cwd, jsonCommands) {
  writeFileSync(join(cwd, 'counts.csv'), 'gene,a,b,c,d\ng1,5,0,2,9\ng2,1,NA,7,3\ng3,4,4,0,8\ng4,2,6,1,1\n');
  writeFileSync(join(cwd, 'table.csv'), 'y,a,b\n1,2,0\n3,5,1\n4,4,3\n2,1,1\n6,7,2\n');
  writeFileSync(join(cwd, 'plan.yaml'), 'model: kl-nmf\ndata: counts.csv\nranks: 1\nwarmup: 10\ndraws: 10\nseed: 1\n');
  writeFileSync(join(cwd, 'three.csv'), '100,0,0\n0,100,0\n0,0,101\n');
  writeFileSync(join(cwd, 'known.csv'), 'gene,A,B\ng1,4,1\ng2,1,5\ng3,4,1\ng4,2,2\n');
  const clear = Array.from({ length: 20 }, (_, row) => [10 * row + (row % 3), row, (7 * row) % 5].join());
  writeFileSync(join(cwd, 'clear.csv'), ['y,a,b', ...clear].join('\n'));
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
    options: optionNames(),
    exports: {
      library: Object.keys(library),
      withTypes: exportedNames(),
      Random: Object.getOwnPropertyNames(library.Random.prototype),
    },
    flags: mapValues(helps, (help) => [...help.matchAll(/^ {2}(--[\w-]+)/gm)].map(([, flag]) => flag)),
    results: mapValues(jsonCommands, (line) => fieldsOf(JSON.parse(run(`${line} --json`)))),
  };
}
