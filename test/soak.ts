// npm run soak [KILLS]: hits every model and sampler with signals at random moments, and checks the resumed draws.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Random } from '../src/index.js';
import { MODEL_NAMES } from '../src/models/registry.js';
import { sada } from './support/environment.js';
import { killAndResume } from './support/kills.js';
import { fingerprint } from './support/runs.js';

const SAMPLERS = ['gibbs', 'sada', 'block', 'auto'];
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGKILL'];
const CPU_SECONDS_A_RUN = 2.5;
const killsEach = Math.ceil(Number(process.argv[2] ?? 100) / (MODEL_NAMES.length * SAMPLERS.length));
const root = mkdtempSync(join(tmpdir(), 'sada-soak-'));
const random = new Random(Date.now());
let [kills, runs, failures] = [0, 0, 0];
const fresh = () => join(root, String(++runs));

for (const model of MODEL_NAMES) {
  const simulated = fresh();
  sada(['simulate', '--model', model, '--rows', 37, '--columns', 45, '--seed', 1, '--out', simulated]);
  for (const sampler of SAMPLERS) {
    const rank = model === 'regression' ? [] : ['--rank', 4];
    const base = ['sample', join(simulated, 'data.csv'), '--model', model, ...rank, '--sampler', sampler, '--seed', 2];
    const [{ cpuSeconds, sweeps }] = JSON.parse(
      sada([...base, '--warmup', 200, '--draws', 200, '--json', '--out', fresh()]).stdout,
    ).samplers;
    const thin = Math.ceil((CPU_SECONDS_A_RUN * sweeps) / cpuSeconds / 400);
    const [args, straight] = [[...base, '--warmup', 40 * thin, '--thin', thin, '--draws', 60], fresh()];
    sada([...args, '--out', straight]);
    let [landed, same] = [0, true];
    while (landed < killsEach) {
      const out = fresh();
      const signals = Array.from({ length: killsEach - landed }, (_, at) => SIGNALS[(kills + landed + at) % 3]);
      landed += await killAndResume(args, out, signals, random, 700);
      same &&= fingerprint(out) === fingerprint(straight);
    }
    kills += landed;
    if (!same) failures++;
    console.log(`${model} ${sampler}: ${landed} kills, ${same ? 'identical draws' : 'DIFFERENT DRAWS'}`);
  }
}
console.log(`${kills} kills; ${failures} of ${MODEL_NAMES.length * SAMPLERS.length} samplers differed`);
if (failures === 0) rmSync(root, { recursive: true });
process.exitCode = failures === 0 ? 0 : 1;
