import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import Papa from 'papaparse';
import { sample } from '../../src/coordinator/api.js';
import { PYTHON } from '../support/environment.js';

/** Labels that a page, a spreadsheet, a terminal or a file system would act on. */
export const AWKWARD = [
  '<script>document.title="hit"</script>',
  '=1+1',
  '../../up',
  'a,"b"\nc',
  '\x1b[31mred',
  '</svg><img src="x.png">',
  'é 音 😀\u00a0&amp;',
];

export const finished = (options) => sample({ seed: 1, workers: 1, warmup: 100, draws: 100, ...options }).result;

export const readTable = (path) => Papa.parse(readFileSync(path, 'utf8'), { header: true, skipEmptyLines: true }).data;

/** Runs a script that ends by setting `result`. */
export function python(script, ...args) {
  const program = `import sys, json, numpy as np\n${script}\nprint(json.dumps(result, default=lambda x: x.tolist()))`;
  const { status, stdout, stderr } = spawnSync(PYTHON, ['-c', program, ...args], { encoding: 'utf8' });
  if (status !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

/** Counts with awkward labels on both axes, and one missing cell. */
export function awkwardRun(out, options = {}) {
  const values = AWKWARD.map((_, row) => [0, 1, 2, 3, 4].map((column) => 3 + (row < 3 ? 40 - 9 * column : 9 * column)));
  values[1][2] = null;
  const data = { values, rowLabels: AWKWARD, columnLabels: AWKWARD.slice(0, 5) };
  return finished({ model: 'kl-nmf', sampler: 'sada', data, rank: 2, chains: 3, out, ...options });
}

/** A model whose chains stay near where they start, +10 or −10. The first has the higher density. */
export function twoModeRun(folder, options = {}) {
  mkdirSync(folder, { recursive: true });
  const model = join(folder, 'two-modes.mjs');
  const toy = new URL('../support/toy-model.js', import.meta.url);
  writeFileSync(
    model,
    `import toy from '${toy}';
     const create = (problem) => {
       const inner = toy.samplers.sada.create(problem);
       const side = () => Math.sign(inner.state.origin[0]);
       return { ...inner,
         measure: () => ({ logDensity: inner.measure().logDensity + 5 * side(), fit: inner.measure().fit - 5 * side() }),
         record: (into) => into.set(inner.state.x.map((x) => x + 10 * side())) };
     };
     export default { ...toy, samplers: { sada: { ...toy.samplers.sada, create } } };`,
  );
  return finished({ model, data: [[1]], chains: 8, out: join(folder, 'run'), ...options });
}
