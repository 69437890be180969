import type { Dataset, InputKind } from '../data/dataset.js';
import { countMissing } from '../data/matrix.js';
import { mutationChannels } from '../data/mutations/channels.js';
import { counted, formatCount } from '../data/text.js';
import { InputError } from '../errors.js';
import { looksLikeWaveform, waveformOf } from './audio/waveform.js';
import { datasetName, inFile, quoted, shapeText } from './messages.js';
import type { ReadOptions } from './read-options.js';
import { regressionDataset } from './regression/dataset.js';
import { openSource } from './source/open.js';
import type { Source } from './source/source.js';
import { matrixOf } from './source/to-matrix.js';

const TABLE_OPTIONS = ['header', 'labelColumns', 'skipLines', 'delimiter', 'decimal'] as const;
const AUDIO_OPTIONS = ['window', 'hop', 'channel', 'start', 'end'] as const;

/** An option that does nothing to this file is most likely a mistake, but a study may give it to all its files. */
function noteUnused(source: Source, kind: InputKind, options: ReadOptions, notes: string[]): void {
  const unused = [
    ...('table' in source ? (['variable'] as const) : TABLE_OPTIONS),
    ...('recording' in source ? (['transpose', 'columns', 'drop', 'na'] as const) : []),
    ...('recording' in source || options.sampleRate !== undefined ? [] : AUDIO_OPTIONS),
    ...(kind === 'regression' ? [] : (['response', 'responseFile', 'categorical', 'dropIncomplete'] as const)),
  ].filter((name) => options[name] !== undefined);
  const flags = unused.map((name) => `--${name.replace(/[A-Z]/, (letter) => `-${letter.toLowerCase()}`)}`);
  if (flags.length > 0) notes.push(`Ignored, as they do not apply to this file and model: ${flags.join(', ')}.`);
}

function describeAxis(labels: string[] | undefined): string {
  if (!labels) return 'have no labels';
  return `are ${quoted(labels[0])}${labels.length > 1 ? ` to ${quoted(labels[labels.length - 1])}` : ''}`;
}

async function matrixDataset(
  name: string,
  source: Source,
  kind: InputKind,
  options: ReadOptions,
  notes: string[],
): Promise<Dataset> {
  const { matrix, rowLabels, columnLabels, lines, complex, audio } = await matrixOf(source, options, notes);
  const { rows, columns, values } = matrix;
  const missing = countMissing(matrix);
  if (looksLikeWaveform({ matrix, complex })) {
    if (kind === 'power')
      throw new InputError('it looks like a waveform, and not like powers. Give its --sample-rate.');
    notes.push('To factorize the spectrogram of a waveform, give its --sample-rate.');
  }
  if (!values.some((value) => value !== 0 && !Number.isNaN(value))) {
    const fault = audio
      ? 'the sound is all silence'
      : `the matrix is all ${missing === rows * columns ? 'missing' : 'zeros'}`;
    throw new InputError(`${fault}, so there is nothing to factorise. Check that this is the data you meant.`);
  }
  if (complex && kind === 'matrix') for (let at = 0; at < values.length; at++) values[at] = Math.sqrt(values[at]);
  if (complex)
    notes.push(
      `${audio ? 'Cells are' : 'The complex cells became'} ${kind === 'power' ? 'powers, |X|²' : 'magnitudes, |X|'}.`,
    );
  const sparse = matrix.kind === 'sparse' ? `, sparse with ${formatCount(values.length - missing)} non-zero` : '';
  const turned = options.transpose ? ' (transposed)' : '; --transpose swaps them';
  const summary = [
    `Read ${name} (${source.format}): ${shapeText([rows, columns])}${sparse}, ${counted(missing, 'missing cell')}.`,
    `Rows (of W) ${describeAxis(rowLabels)}, columns (of H) ${describeAxis(columnLabels)}${audio ? '' : turned}.`,
  ];
  const channel = mutationChannels(rowLabels)?.entries[0].name;
  if (rowLabels && channel && !rowLabels[0].includes(channel)) {
    summary.push(`The rows are mutation types: ${quoted(rowLabels[0])} is read as ${channel}.`);
  }
  if (mutationChannels(columnLabels)) {
    const remedy = options.transpose ? 'leave out' : 'give';
    summary.push(
      `The mutation types are columns, so signatures will be in H. To have them in W, ${remedy} --transpose.`,
    );
  }
  return {
    name,
    matrix,
    ...(rowLabels && { rowLabels }),
    ...(columnLabels && { columnLabels }),
    ...(lines && { lines }),
    ...(audio && { audio }),
    notes: [...summary, ...notes],
  };
}

/** Under --sample-rate, an array or table is a waveform. */
async function withSampleRate(source: Source, options: ReadOptions, notes: string[]): Promise<Source> {
  const { sampleRate } = options;
  if (sampleRate === undefined) return source;
  if (!('recording' in source))
    return { format: source.format, recording: waveformOf(await matrixOf(source, options, notes), sampleRate, notes) };
  if (sampleRate !== source.recording.sampleRate)
    notes.push('Ignored --sample-rate: the file states its own, and sound is never resampled.');
  return source;
}

/** Reads a table, array or recording, detecting the format from its content. The path `-` is standard input. */
export function readDataset(path: string, kind: InputKind, options: ReadOptions = {}): Promise<Dataset> {
  return inFile(path, async () => {
    const notes: string[] = [];
    const wanted = kind === 'regression' && !options.responseFile ? (options.response ?? 'y') : undefined;
    const source = await openSource(path, { ...options, response: wanted, accounting: kind === 'regression' }, notes);
    noteUnused(source, kind, options, notes);
    const data = await withSampleRate(source, options, notes);
    const name = datasetName(path);
    return kind === 'regression'
      ? regressionDataset(name, data, options, notes)
      : matrixDataset(name, data, kind, options, notes);
  });
}
