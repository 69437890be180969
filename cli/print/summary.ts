import { counted, formatCount, formatNumber } from '../../src/data/text.js';
import { leadingSampler } from '../../src/diagnostics/comparison-verdict.js';
import { numbered } from '../../src/diagnostics/phrases.js';
import type { RunSummary, SamplerSummary } from '../../src/diagnostics/summary-types.js';
import { verdictOf } from '../../src/diagnostics/verdict.js';
import { componentTable, modeTable, parameterTable, selectParameters } from './estimates.js';
import { wrap } from './layout.js';
import { convergenceTable, standingsTable } from './samplers.js';

/** A 24-line screen, less the prompt. */
const SCREEN_LINES = 23;
/** The estimates get so many rows even when the verdict has filled the screen. */
const LEAST_ROWS = 4;
const LEAST_COMPONENTS = 8;
const MOST_MODES = 4;

function heading(run: RunSummary, width: number): string[] {
  const { model, rank, data, seed, status, prior } = run;
  if (model === null) return [];
  const missing = data?.missing ? `, ${formatCount(data.missing)} missing` : '';
  const shape = data
    ? ` of ${data.name} (${counted(data.rows, 'row')} × ${counted(data.columns, 'column')}${missing})`
    : '';
  const facts = [rank !== null && `rank ${rank}`, seed !== null && `seed ${seed}`, status !== 'complete' && status];
  const priors = Object.entries(prior).map(([key, value]) => `${key}=${Number(value.toPrecision(3))}`);
  return [
    ...wrap([model + shape, ...facts.filter(Boolean)].join(', '), width),
    ...(priors.length > 0 ? wrap(`Priors: ${priors.join(' ')}`, width) : []),
  ];
}

function verdictLines(run: RunSummary, width: number): string[] {
  const { samplers, comparison } = verdictOf(run);
  const paragraphs = samplers.map(({ sampler, headline, reasons, advice }) =>
    [...(samplers.length > 1 ? [`${sampler}:`] : []), headline, ...reasons, ...advice].join(' '),
  );
  if (comparison.length > 0) paragraphs.push(comparison.join(' '));
  return paragraphs.flatMap((paragraph) => wrap(paragraph, width));
}

function title(parts: (string | false | undefined)[], width: number): string[] {
  const text = parts.filter(Boolean).join(', ');
  return text ? wrap(`Estimates: ${text}`, width) : [];
}

/** The best mode's estimates in about `lines` lines, after a list of the modes if there are several. */
function briefEstimates(run: RunSummary, sampler: SamplerSummary, width: number, lines: number): string[][] {
  const { modes, parameters } = sampler;
  const several = modes.length > 1;
  const modeLines = several ? modeTable(modes.slice(0, MOST_MODES), width) : [];
  if (modes.length > MOST_MODES)
    modeLines.push(`and ${counted(modes.length - MOST_MODES, 'more mode')} (--all lists them)`);
  const rows = lines - (several ? modeLines.length + 1 : 0) - 2;
  const whose = [run.samplers.length > 1 && sampler.sampler, several && 'best mode found'];
  const { components, fit } = modes[0];
  if (components) {
    const shown = components
      .toSorted((a, b) => (b.share ?? 0) - (a.share ?? 0))
      .slice(0, Math.max(LEAST_COMPONENTS, rows));
    const which = shown.length < components.length && `the ${shown.length} largest of ${components.length} components`;
    const level = fit !== null && `${run.fitLabel ?? 'fit'} ${formatNumber(fit, 4)}`;
    const inOrder = components.filter((component) => shown.includes(component));
    return [modeLines, [...title([...whose, which, level], width), ...componentTable(inOrder, width)]];
  }
  const chosen = selectParameters(modes[0].parameters ?? parameters, Math.max(LEAST_ROWS, rows), run.model !== null);
  return [modeLines, [...title([...whose, chosen.title], width), ...parameterTable(chosen.parameters, width)]];
}

/** Every parameter of every mode, the best mode first. */
function fullEstimates(run: RunSummary, sampler: SamplerSummary, width: number): string[][] {
  const { modes } = sampler;
  const several = modes.length > 1;
  const sections = modes.flatMap((mode, at) => {
    const whose = [
      run.samplers.length > 1 && sampler.sampler,
      several && `mode ${at + 1} (${numbered('chain', mode.chains)})`,
    ];
    const parameters = mode.parameters ?? (at === 0 ? sampler.parameters : undefined);
    const tables = [
      mode.components && componentTable(mode.components, width),
      parameters && parameterTable(parameters, width),
    ];
    const [first = [], ...rest] = tables.filter((lines) => lines !== undefined);
    return [title(whose, width).concat(first), ...rest];
  });
  return several ? [modeTable(modes, width), ...sections] : sections;
}

/** The summary as text, without a final newline. It keeps to about one screen unless `all` is set. */
export function renderSummary(run: RunSummary, options: { columns: number; all?: boolean }): string {
  const width = options.columns;
  const standings = run.comparison && run.samplers.length > 1 ? standingsTable(run, run.comparison, width) : [];
  const opening = heading(run, width);
  // The verdict comes last, where it stays in view however much has scrolled by.
  const closing = [[...convergenceTable(run.samplers, width), ...standings], verdictLines(run, width)];
  const room = [opening, ...closing].reduce((left, lines) => left - (lines.length && lines.length + 1), SCREEN_LINES);
  const shown = options.all ? run.samplers : [leadingSampler(run)];
  const estimates = shown.flatMap((sampler) => {
    if (!sampler || sampler.draws === 0) return [];
    return options.all ? fullEstimates(run, sampler, width) : briefEstimates(run, sampler, width, room);
  });
  return [opening, ...estimates, ...closing]
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}
