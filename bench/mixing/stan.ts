import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { layoutSize } from '../../src/data/layout.js';
import { cacheFolder, peerPath } from '../support/paths.js';
import { runPeer, withFolder } from '../support/peer.js';
import { CHAINS, type Posterior, type Run, type StanSettings, startOf } from './cases.js';
import { rList, rText } from './r-literal.js';
import { stanNmf } from './stan-nmf.js';
import { stanRegression } from './stan-regression.js';

export const stanVersion = (): string => runPeer('Rscript', ['-e', 'cat(format(packageVersion("rstan")))']);

/** NUTS through rstan. */
export function runStan(posterior: Posterior, settings: StanSettings, seed: number): Promise<Run> {
  const { layout } = posterior.problem;
  const { draws, metric = 'diag_e', ownStart } = settings;
  const model = (layout.symmetry ? stanNmf : stanRegression)(posterior, settings);
  const starts = Array.from({ length: CHAINS }, (_, chain) => model.start(startOf(posterior, seed, chain)));
  const init = ownStart ? rText('random') : `list(${starts})`;
  const job = {
    data: model.data,
    keep: rText(...model.keep),
    metric: rText(metric),
    chains: CHAINS,
    draws,
    seed,
    init,
  };
  return withFolder((folder) => {
    writeFileSync(join(folder, 'job.R'), `${rList(job)}\n`);
    const output = runPeer('Rscript', [peerPath('stan/sample.R'), peerPath('stan', model.file), cacheFolder(), folder]);
    const { seconds, divergent, leapfrogs } = JSON.parse(output.slice(output.lastIndexOf('{')));
    const kept = new Float64Array(Uint8Array.from(readFileSync(join(folder, 'draws.bin'))).buffer);
    const [width, size] = [kept.length / (CHAINS * draws), layoutSize(layout)];
    const chains = starts.map((_, chain) => {
      const values = new Float64Array(draws * size);
      for (let draw = 0; draw < draws; draw++) {
        const first = (chain * draws + draw) * width;
        model.toLayout(kept.subarray(first, first + width), values.subarray(draw * size, (draw + 1) * size));
      }
      return values;
    });
    return { chains, seconds, sweeps: 2 * draws, divergent, leapfrogs };
  });
}
