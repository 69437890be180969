import { counted, formatCount } from '../data/text.js';
import { alignDraws } from '../diagnostics/alignment/align.js';
import type { RunSummary } from '../diagnostics/summary-types.js';
import { modesThatMatter } from '../diagnostics/verdict/mode-rules.js';
import { modeName, numbered } from '../diagnostics/verdict/phrases.js';
import { verdictWarnings } from '../diagnostics/verdict/verdict.js';
import { InputError } from '../errors.js';
import type { ModelInput } from '../models/model-reference.js';
import { deriveSeed, Random } from '../numerics/random.js';
import { estimateBlocks } from '../posterior/estimates.js';
import { diagnose, type Posterior, pickSampler, selectChains } from '../posterior/open.js';
import type { PosteriorOptions } from '../posterior/options.js';
import { predictiveCheck } from '../posterior/predictive-check.js';
import { type BoundModel, bindModel } from '../posterior/targets.js';
import type { StoredRun } from '../store/stored-run.js';
import { exposuresSection } from './components/exposures.js';
import { factorsOfPosterior } from './components/from-posterior.js';
import { componentPlots } from './components/profiles.js';
import { reconstructionSection } from './components/reconstruction.js';
import { type Content, html, note } from './html.js';
import { type Page, page, type Section } from './page.js';
import { checkPlots, checkResults } from './sections/check.js';
import { coefficientPlot, otherParameters } from './sections/coefficients.js';
import { fitSection } from './sections/fit.js';
import { type AlignedSampler, mixingSection } from './sections/mixing.js';
import { modesSection } from './sections/modes.js';
import { rankSection } from './sections/rank.js';
import { selectionSection } from './sections/selection.js';
import { settingsContent } from './sections/settings.js';
import { verdictSection } from './sections/verdict.js';

export interface RunPageOptions extends PosteriorOptions {
  /** The model's module, for the predictive check of your own model. sada does not load it unless you name it here. */
  model?: ModelInput;
}

/** Arrays up to this length are listed beside the components. */
const SHORT_ARRAY = 12;

function sourceLine({ provenance, sampler: summary }: Posterior): Content {
  const { sampler, mode, modes, chains, converged } = provenance;
  const which = modes > 1 ? modeName(summary, mode ?? 1) : numbered('chain', chains);
  const settled = modes > 1 && summary.modes[(mode ?? 1) - 1].converged;
  const caution = [
    modes > 1 && 'The other modes differ, and are not averaged in.',
    !settled && 'These draws have not converged.',
  ]
    .filter(Boolean)
    .join(' ');
  return html`<p>From <strong>${sampler}</strong>, ${which}. ${(!converged || modesThatMatter(summary).length > 1) && html`<span class="miss">${caution}</span>`}</p>`;
}

function estimateSections(
  posterior: Posterior,
  { aligned }: AlignedSampler,
  bound?: BoundModel,
): (Section | undefined)[] {
  const { dataset } = posterior.run.inputs;
  const estimates = estimateBlocks(posterior.chosen(aligned));
  const coefficients = dataset.response && estimates.find(({ block }) => block.name === 's');
  const from = sourceLine(posterior);
  if (coefficients) {
    const scalars = estimates.filter(({ block }) => block.axes.length === 0);
    return [
      {
        title: 'Coefficients',
        content: [from, coefficientPlot(coefficients, dataset), otherParameters(scalars, 1)],
      },
    ];
  }
  const factors = factorsOfPosterior(posterior, aligned, estimates, bound);
  if (!factors) {
    const caption = note('Only the beginning of a long array is listed.');
    return [{ title: 'Estimates', content: [from, caption, otherParameters(estimates, Number.POSITIVE_INFINITY)] }];
  }
  const rest = estimates.filter((each) => each !== factors.pattern && each !== factors.activation);
  const further = [exposuresSection(factors), reconstructionSection(factors)];
  return [
    { title: 'Components', content: [from, componentPlots(factors), otherParameters(rest, SHORT_ARRAY)] },
    ...further.map((section) => section && { ...section, content: [from, section.content] }),
  ];
}

function checkContent(posterior: Posterior, bound?: BoundModel): Content {
  const { run, stored, chosen } = posterior;
  if (!bound)
    return note("This check needs the model's own code. To add it, give sada report --model with the module's path.");
  const { data, seed } = run.manifest;
  const { dataset } = run.inputs;
  try {
    const check = predictiveCheck(chosen(stored), bound, dataset, new Random(deriveSeed(seed, 'check')));
    if (!check) return note('This model cannot draw data, so there is no check.');
    return [
      sourceLine(posterior),
      checkPlots(check, dataset.response ? data.rows : data.rows * data.columns - data.missing),
    ];
  } catch (error) {
    // A user's model may lack the hook that draws data, which costs this section alone.
    if (error instanceof InputError) return note(error.message);
    throw error;
  }
}

function subtitle({ manifest: { data, rank, samplers, seed }, inputs }: StoredRun, { status }: RunSummary): string {
  const shape = `${counted(data.rows, 'row')} × ${counted(data.columns, inputs.dataset.response ? 'predictor' : 'column')}`;
  return [
    shape + (data.missing > 0 ? `, ${formatCount(data.missing)} missing` : ''),
    rank !== null && `rank ${rank}`,
    `${samplers.length > 1 ? 'samplers' : 'sampler'} ${samplers.map(({ name }) => name).join(', ')}`,
    `seed ${seed}`,
    status !== 'complete' && status,
  ]
    .filter(Boolean)
    .join(' · ');
}

/** `sampler` and `mode` choose whose estimates are shown; the diagnostics cover all. */
export async function runPage(run: StoredRun, options: RunPageOptions): Promise<Page> {
  if (options.sampler !== undefined) run.sampler(options.sampler);
  const bound = await bindModel(run, options.model);
  const summary = await diagnose(run, { workers: options.workers });
  const leader = pickSampler(summary, options.sampler);
  const posterior = leader && selectChains(run, summary, leader, options.mode ?? 1);
  const samplers = summary.samplers.filter(({ draws }) => draws > 0);
  const aligned = samplers.map((sampler) => ({
    sampler,
    aligned: alignDraws(posterior && sampler === leader ? posterior.stored : run.draws(sampler.sampler)),
  }));
  const leading = aligned.find(({ sampler }) => sampler === leader);
  const { modelName, data } = run.manifest;
  const text = page(`${data.name}: ${modelName}`, subtitle(run, summary), [
    verdictSection(summary),
    fitSection(run),
    mixingSection(aligned),
    rankSection(summary),
    modesSection(summary),
    posterior && selectionSection(posterior.sampler),
    ...(posterior && leading ? estimateSections(posterior, leading, bound) : []),
    posterior && {
      title: 'Predictive check',
      content: [checkResults(posterior.sampler), checkContent(posterior, bound)],
    },
    { title: 'Settings', content: settingsContent(run) },
  ]);
  return { html: text, warnings: [...summary.warnings, ...verdictWarnings(summary)] };
}
