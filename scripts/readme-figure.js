// Draws the README's figure: the two largest signatures of a run, as its report draws them.
// Usage: sada sample Samples_SBS.txt --model nb-nmf --rank 4 --match COSMIC_v3.4_SBS_GRCh37.txt --until-converged --seed 1 --out RUN
//        node scripts/readme-figure.js RUN
import { writeFileSync } from 'node:fs';
import { formatPercent } from '../dist/src/diagnostics/verdict/phrases.js';
import { summarizeRun } from '../dist/src/index.js';
import { channelAxis } from '../dist/src/report/components/channel-groups.js';
import { mutationPlot } from '../dist/src/report/components/mutation-plot.js';
import { INK, WIDTH } from '../dist/src/report/plots/svg.js';
import { StoredRun } from '../dist/src/store/stored-run.js';

const PANEL_HEIGHT = 230;
const CREDIT = 'Data: 21 breast cancers, Nik-Zainal et al. (2012). Names: COSMIC v3.4.';

const [folder] = process.argv.slice(2);
const [{ parameters, modes }] = (await summarizeRun(folder)).samplers;
const axis = channelAxis(new StoredRun(folder).inputs.dataset.rowLabels);

const panels = modes[0].components.slice(0, 2).map(({ component, share, match }, at) => {
  const bands = parameters.filter(({ name }) => name.startsWith('W[') && name.endsWith(`,${component}]`));
  const name = match.name
    ? `matches ${match.name} (cosine ${match.cosine.toFixed(3)})`
    : 'no close match in the catalogue';
  const title = `Signature ${component}: ${formatPercent(share)} of the mutations, ${name}`;
  return `<g transform="translate(0,${at * PANEL_HEIGHT})"><text x="56" y="24" font-size="15" font-weight="600">${title}</text><g transform="translate(0,34)">${mutationPlot(axis, { label: 'Share', bands })}</g></g>`;
});
const [width, height] = [WIDTH.full + 10, 2 * PANEL_HEIGHT + 20];
writeFileSync(
  new URL('../docs/figures/breast-signatures.svg', import.meta.url),
  `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" height="${height}" font-family="system-ui, sans-serif" fill="${INK}"><rect width="100%" height="100%" fill="white"/>${panels.join('')}<text x="56" y="${height - 8}" font-size="11">${CREDIT}</text></svg>\n`,
);
