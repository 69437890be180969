import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import type { Audio, Dataset } from '../../data/dataset.js';
import { locateBlock } from '../../data/layout.js';
import { alignDraws } from '../../diagnostics/alignment/align.js';
import { componentShape } from '../../diagnostics/alignment/component-shape.js';
import { InputError } from '../../errors.js';
import { isFitFolder, readFit } from '../../fit/saved-fit.js';
import { floatWav } from '../../formats/audio/write-wav.js';
import { audioAxes } from '../../formats/export/audio-axes.js';
import { stageFolder } from '../../formats/export/staging.js';
import { sumOf } from '../../numerics/arithmetic.js';
import { checkOptions } from '../../options/schemas.js';
import { blendWarnings } from '../mode-notes.js';
import { openPosterior, openRun, type Provenance } from '../open.js';
import { type PosteriorOptions, posteriorFields, textField } from '../options.js';
import { canMask, type MaskSource, masksOfDraws, masksOfPoint } from './masks.js';
import { Mixture } from './mixture.js';

export interface SeparateOptions extends PosteriorOptions {
  /** A new folder. */
  out: string;
}

interface SeparatedComponent {
  /** The component's number in the summary. */
  component: number;
  label?: string;
  file: string;
  /** The component's share of the summed energy of all components. */
  share: number;
}

/** The result of `separate`. For a point fit, `sampler` is the method and there are no chains. */
export interface Separation extends Provenance {
  sampleRate: number;
  channels: number;
  components: SeparatedComponent[];
}

/** A run or a fit that has been checked. `open` does the slow part. */
interface Separable {
  audio: Audio;
  labels?: string[];
  open(): Promise<{ masks: MaskSource; provenance: Provenance }>;
}

const schema = z.strictObject({ ...posteriorFields, out: textField });

function recordingIn(folder: string, dataset: Dataset): Audio {
  if (dataset.audio && audioAxes(dataset)) return dataset.audio;
  throw new InputError(
    `${folder} has no recording to separate: ${dataset.name} is not audio. Sample an audio file with --model is-nmf.`,
  );
}

function separableRun(folder: string, options: SeparateOptions): Separable {
  const run = openRun(folder);
  const { dataset, layout } = run.inputs;
  const [audio, shape] = [recordingIn(folder, dataset), componentShape(layout)];
  if (!shape || !canMask(layout, dataset)) {
    throw new InputError(
      `${folder}: ${run.manifest.modelName} has no non-negative spectra to mask with. Use --model is-nmf.`,
    );
  }
  return {
    audio,
    labels: locateBlock(layout, shape.pattern)?.block.axes[1].labels,
    async open() {
      const { stored, chosen, provenance, sampler } = await openPosterior(run, options, 'average');
      if (provenance.mode === null) provenance.warnings.push(...blendWarnings(sampler));
      return { masks: masksOfDraws(chosen(alignDraws(stored))), provenance };
    },
  };
}

async function separableFit(folder: string, options: SeparateOptions): Promise<Separable> {
  const forRuns = (['sampler', 'mode'] as const).find((name) => options[name] !== undefined);
  if (forRuns) throw new InputError(`${folder} is a point fit. Leave out --${forRuns}.`);
  const { result, inputs } = await readFit(folder);
  const { W, H, method, converged, warnings, componentLabels: labels } = result;
  if (!W || !H) throw new InputError(`${folder} is a regression, and has no recording to separate.`);
  if (!inputs) throw new InputError(`${folder} does not hold its data. Run sada fit --out again, and separate that.`);
  const provenance = {
    sampler: method,
    mode: 1,
    modes: 1,
    probabilities: [null],
    chains: [],
    converged,
    notes: [],
    warnings,
  };
  return {
    audio: recordingIn(folder, inputs.dataset),
    labels,
    open: async () => ({ masks: masksOfPoint(W, H), provenance }),
  };
}

/** Only letters and digits of a label reach the file's name, and none of a label that merely numbers a component. */
function fileName(component: number, count: number, label = ''): string {
  const isNumbering = label === String(component) || /^component[\W_]?\d+$/i.test(label);
  const words = isNumbering
    ? null
    : [...label]
        .slice(0, 40)
        .join('')
        .match(/[\p{L}\p{N}]+/gu);
  return `${['component', String(component).padStart(String(count).length, '0'), ...(words ?? [])].join('-')}.wav`;
}

const energyOf = (tracks: Float64Array[]): number =>
  sumOf(tracks.map((track) => track.reduce((sum, sample) => sum + sample * sample, 0)));

/** Writes one WAV file for each component of a run or fit, using Wiener masks. The files sum to the original sound. */
export async function separate(folder: string, options: SeparateOptions): Promise<Separation> {
  checkOptions(schema, options);
  const { audio, labels, open } = isFitFolder(folder)
    ? await separableFit(folder, options)
    : separableRun(folder, options);
  return stageFolder(options.out, async (path) => {
    const { masks: masksOver, provenance } = await open();
    const mixture = new Mixture(audio);
    const masks = masksOver(mixture.frames);
    const names = masks.map((_, k) => fileName(k + 1, masks.length, labels?.[k]));
    const energies: number[] = [];
    for (const [k, mask] of masks.entries()) {
      const tracks = mixture.part(mask);
      energies.push(energyOf(tracks));
      await writeFile(join(path, names[k]), floatWav(tracks, audio.sampleRate));
    }
    const total = sumOf(energies);
    const components = names.map((name, k) => ({
      component: k + 1,
      ...(labels && { label: labels[k] }),
      file: join(options.out, name),
      share: energies[k] / total,
    }));
    return { ...provenance, sampleRate: audio.sampleRate, channels: mixture.tracks.length, components };
  });
}
