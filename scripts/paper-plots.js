// Draws the figures of docs/paper.md from the three studies in examples/studies.
// Usage: node scripts/paper-plots.js FIG1_FOLDER FIG2_SIMULATED_FOLDER [FIG2_AUDIO_FOLDER]
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readDraws } from '../dist/src/index.js';
import { tracePlot } from '../dist/src/report/plots/chains.js';
import { fitPlot } from '../dist/src/report/plots/fit.js';
import { StoredRun } from '../dist/src/store/stored-run.js';

const [regression, simulated, audio] = process.argv.slice(2).map((study) => join(study, 'runs', '1'));
const save = (name, image) => writeFileSync(new URL(`../docs/figures/${name}.svg`, import.meta.url), image);

for (const sampler of ['gibbs', 'sada']) {
  const { chains, shape } = await readDraws(regression, 's_marginal', { sampler });
  save(`fig1-${sampler}`, tracePlot(chains.map((draws) => draws.filter((_, at) => at % shape[0] === 0))));
}

for (const [name, folder] of Object.entries({ simulated, ...(audio && { audio }) })) {
  const run = new StoredRun(folder);
  const series = run.manifest.samplers.map(({ name, warmup }) => ({ name, warmup, traces: run.traces(name) }));
  for (const against of ['sweep', 'cpuSeconds']) {
    save(`fig2-${name}-${against}`, fitPlot(series, { against, fitLabel: run.manifest.fitLabel, points: 3000 }));
  }
}
