import { counted, formatCount, formatNumber } from '../../src/data/text.js';
import { holdsRank } from '../../src/diagnostics/rank/held.js';
import type { Mode, RunSummary, SamplerSummary } from '../../src/diagnostics/summary-types.js';
import { looSentences } from '../../src/diagnostics/verdict/checks.js';
import { leadingSampler } from '../../src/diagnostics/verdict/comparison.js';
import { unsampledThatMatter } from '../../src/diagnostics/verdict/mode-rules.js';
import { firstModeName, numbered } from '../../src/diagnostics/verdict/phrases.js';
import { verdictOf } from '../../src/diagnostics/verdict/verdict.js';
import { componentTable, modeTable, parameterTable, selectParameters } from './estimates.js';
import { wrap } from './layout.js';
import { presenceTable } from './presence.js';
import { convergenceTable, standingsTable } from './samplers.js';
import { briefSelection, selectionTable } from './selection.js';

/** A 24-line screen, less the prompt. */
const SCREEN_LINES = 23;
const MIN_ROWS = 3;
/** A verdict that overflows the screen whatever is cut is no reason to cut the estimates. */
const ROWS_WHEN_SCROLLING = 8;
const MAX_MODES = 4;

interface Layout {
  modes: string[];
  rows: number;
  gap?: string;
  withoutLoo?: boolean;
}

function heading(run: RunSummary, width: number): string[] {
  const { model, rank, data, seed, status, prior } = run;
  if (model === null) return [];
  const missing = data?.missing ? `, ${formatCount(data.missing)} missing` : '';
  const shape = data
    ? ` of ${data.name} (${counted(data.rows, 'row')} × ${counted(data.columns, 'column')}${missing})`
    : '';
  const facts = [
    rank !== null &&
      `rank ${rank}${run.samplers.some((sampler) => sampler.rank) && !holdsRank(run.prior) ? ' (learned)' : ''}`,
    seed !== null && `seed ${seed}`,
    status !== 'complete' && status,
  ];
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

function checkLines({ checks = [] }: SamplerSummary, width: number): string[] {
  return checks.flatMap(({ name, passed, message }) =>
    wrap(`Check of ${name} ${passed ? 'passed' : 'FAILED'}: ${message}`, width),
  );
}

function title(parts: (string | false | undefined)[], width: number): string[] {
  const text = parts.filter(Boolean).join(', ');
  return text ? wrap(`Estimates: ${text}`, width) : [];
}

function briefModes(sampler: SamplerSummary, width: number): string[] {
  const { modes } = sampler;
  if (modes.length + unsampledThatMatter(sampler).length < 2) return [];
  const rest = modes.length - MAX_MODES;
  const more = rest > 0 ? [`and ${counted(rest, 'more mode')} (--all lists them)`] : [];
  return [...modeTable(sampler, width, MAX_MODES), ...more];
}

/** The fit, with its meaning, wherever the summary goes on to speak of it. */
function fitPhrase({ fitLabel, samplers }: RunSummary, { fit, components }: Mode, several: boolean): string | false {
  const isSpokenOf = several || samplers.length > 1 || components !== undefined;
  return isSpokenOf && fit !== null && fitLabel !== null && `fit ${formatNumber(fit, 4)} (${fitLabel})`;
}

/** The best mode's estimates, in at most `rows` rows under their titles. */
function briefEstimates(run: RunSummary, sampler: SamplerSummary, width: number, rows: number): string[] {
  const { modes, parameters } = sampler;
  const several = modes.length > 1;
  const whose = [run.samplers.length > 1 && sampler.sampler, several && firstModeName(sampler)];
  const fit = fitPhrase(run, modes[0], several);
  const present = presenceTable(sampler, width, rows);
  if (present) return [...title([...whose, present.title, fit], width), ...present.lines];
  const { components } = modes[0];
  if (components) {
    const shown = components.toSorted((a, b) => (b.share ?? 0) - (a.share ?? 0)).slice(0, rows);
    const which = shown.length < components.length && `the ${shown.length} largest of ${components.length}`;
    const inOrder = components.filter((component) => shown.includes(component));
    return [...title([...whose, which, fit], width), ...componentTable(inOrder, width)];
  }
  const chosen = selectParameters(modes[0].parameters ?? parameters, rows, run.model !== null);
  return [...title([...whose, chosen.title, fit], width), ...parameterTable(chosen.parameters, width)];
}

/** Every parameter of every mode, the best mode first. */
function fullEstimates(run: RunSummary, sampler: SamplerSummary, width: number): string[][] {
  const { modes } = sampler;
  const several = modes.length > 1;
  const sections = modes.flatMap((mode, at) => {
    const whose = [
      run.samplers.length > 1 && sampler.sampler,
      several && `mode ${at + 1}${sampler.crossing ? '' : ` (${numbered('chain', mode.chains)})`}`,
    ];
    const parameters = mode.parameters ?? (at === 0 ? sampler.parameters : undefined);
    const tables = [
      (at === 0 && presenceTable(sampler, width, Number.POSITIVE_INFINITY)?.lines) ||
        (mode.components && componentTable(mode.components, width)),
      parameters && parameterTable(parameters, width),
    ];
    const [first = [], ...rest] = tables.filter((lines) => lines !== undefined);
    return [title(whose, width).concat(first), ...rest];
  });
  const meaning = run.fitLabel === null ? [] : wrap(`Fit is ${run.fitLabel}; lower is better.`, width);
  return several ? [[...modeTable(sampler, width), ...meaning], ...sections] : sections;
}

function joined(sections: string[][], gap = '\n\n'): string {
  return sections.flatMap((lines) => (lines.length > 0 ? lines.join('\n') : [])).join(gap);
}

const fitsScreen = (text: string): boolean => text.split('\n').length <= SCREEN_LINES;

/** The summary as text, without a final newline. It keeps to about one screen unless `all` is set. */
export function renderSummary(run: RunSummary, options: { columns: number; all?: boolean }): string {
  const width = options.columns;
  const standings = run.comparison && run.samplers.length > 1 ? standingsTable(run, run.comparison, width) : [];
  const opening = heading(run, width);
  // The verdict comes last, where it stays in view however much has scrolled by.
  const closing = [[...convergenceTable(run.samplers, width), ...standings], verdictLines(run, width)];
  const looLines = (sampler: SamplerSummary): string[] => looSentences(sampler).flatMap((text) => wrap(text, width));
  if (options.all) {
    const estimates = run.samplers.flatMap((sampler) =>
      sampler.draws > 0
        ? [
            ...fullEstimates(run, sampler, width),
            selectionTable(sampler, width),
            checkLines(sampler, width),
            looLines(sampler),
          ]
        : [],
    );
    return joined([opening, ...estimates, ...closing]);
  }
  const leader = leadingSampler(run);
  if (!leader || leader.draws === 0) return joined([opening, ...closing]);
  const layout = ({ modes, rows, gap, withoutLoo }: Layout): string =>
    joined(
      [
        opening,
        modes,
        [
          ...briefEstimates(run, leader, width, rows),
          ...briefSelection(leader, width),
          ...(withoutLoo ? [] : looLines(leader)),
        ],
        ...closing,
      ],
      gap,
    );
  // Rows of estimates give way first, then the list of modes, which the verdict describes, then the blank lines.
  const layouts: Layout[] = [
    { modes: briefModes(leader, width), rows: MIN_ROWS },
    { modes: [], rows: MIN_ROWS },
    { modes: [], rows: 1, gap: '\n' },
    { modes: [], rows: 1, gap: '\n', withoutLoo: true },
  ];
  const chosen = layouts.find((each) => fitsScreen(layout(each)));
  if (!chosen) return layout({ ...layouts[0], rows: ROWS_WHEN_SCROLLING });
  while (chosen.rows < SCREEN_LINES && fitsScreen(layout({ ...chosen, rows: chosen.rows + 1 }))) chosen.rows++;
  return layout(chosen);
}
