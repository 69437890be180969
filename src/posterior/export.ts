import { join } from 'node:path';
import { z } from 'zod';
import { withCatalog } from '../coordinator/summary/with-catalog.js';
import { alignDraws } from '../diagnostics/alignment/align.js';
import type { ComponentSummary } from '../diagnostics/summary-types.js';
import { InputError } from '../errors.js';
import { writeCsv } from '../formats/export/csv-writer.js';
import type { ExportedDraws } from '../formats/export/draws.js';
import { MATCHES_FILE, matchesTable, matchNames } from '../formats/export/matches.js';
import { writeNpz } from '../formats/export/npz.js';
import { SELECTION_FILE, selectionTable } from '../formats/export/selection.js';
import { stageFile, stageFolder } from '../formats/export/staging.js';
import { writeStanCsv } from '../formats/export/stan-csv.js';
import { NAMES_FILE, writeIndexNames } from '../formats/export/stan-names.js';
import { writeOneTable, writeTables } from '../formats/export/tables.js';
import { MATCH_OPTIONS, type MatchOptions } from '../options/match.js';
import { checkOptions, fieldsOf } from '../options/schemas.js';
import { countsOf } from '../store/inputs.js';
import type { StoredRun } from '../store/stored-run.js';
import { labelDraws } from './draw-labels.js';
import { estimateBlocks } from './estimates.js';
import { exportedLogLikelihoods } from './export-log-likelihood.js';
import { openPosterior, openRun, type Posterior, type Provenance } from './open.js';
import { type PosteriorOptions, posteriorFields, textField } from './options.js';

const FORMATS = ['stan-csv', 'netcdf', 'csv', 'npz'] as const;

export interface ExportOptions extends PosteriorOptions, MatchOptions {
  /** `csv` writes tables of estimates. The other formats hold the draws of one sampler, by default from all modes. */
  format: (typeof FORMATS)[number];
  /** A new folder for `stan-csv`, a new file for `netcdf` and `npz`, and for `csv` a new folder or .csv file. */
  out: string;
  /** Export the draws as sampled, without normalizing or aligning them. */
  raw?: boolean;
  /** Whether a netCDF file gets the `log_likelihood` group. By default it does, up to 200 MB. */
  logLikelihood?: boolean;
}

export interface ExportResult extends Provenance {
  /** The paths of the files that were written. */
  files: string[];
  /** For `stan-csv`: the table of the names behind the columns' indices. */
  names?: string;
  /** The number of draws per chain. */
  draws: number;
}

const schema = z.strictObject({
  ...posteriorFields,
  ...fieldsOf(MATCH_OPTIONS),
  format: z.enum(FORMATS, { error: `must be one of ${FORMATS.join(', ')}` }),
  out: textField,
  raw: z.boolean({ error: 'must be true or false' }).optional(),
  logLikelihood: z.boolean({ error: 'must be true or false' }).optional(),
});

/** The components with their matches, if there is a catalogue and the chains lie in one mode. */
function matchedComponents({ sampler: { modes }, provenance: { mode } }: Posterior): ComponentSummary[] | undefined {
  const components = mode === null && modes.length > 1 ? undefined : modes[(mode ?? 1) - 1].components;
  return components?.some(({ match }) => match) ? components : undefined;
}

function exportTables(run: StoredRun, options: ExportOptions): Promise<ExportResult> {
  const { out, raw } = options;
  if (raw && run.inputs.layout.symmetry) {
    throw new InputError(
      'Raw components swap labels and trade scale, so their estimates mean nothing. Leave out --raw, or export draws.',
    );
  }
  const single = /\.csv$/i.test(out);
  return (single ? stageFile : stageFolder)(out, async (path) => {
    const posterior = await openPosterior(run, options);
    const { stored, chosen, provenance } = posterior;
    const estimates = estimateBlocks(chosen(alignDraws(stored)), countsOf(run.inputs));
    const about = { ...provenance, draws: stored.draws };
    const [matched, { selection }] = [matchedComponents(posterior), posterior.sampler];
    const named = { ...about, matches: matched && matchNames(matched) };
    if (single) {
      await writeOneTable(path, estimates, named);
      return { ...about, files: [out] };
    }
    const more = Object.entries({
      ...(matched && { [MATCHES_FILE]: matchesTable(matched) }),
      ...(selection && { [SELECTION_FILE]: selectionTable(selection) }),
    });
    const names = [...(await writeTables(path, estimates, named)), ...more.map(([name]) => name)];
    for (const [name, rows] of more) await writeCsv(join(path, name), rows);
    return { ...about, files: names.map((name) => join(out, name)) };
  });
}

function exportDraws(run: StoredRun, options: ExportOptions): Promise<ExportResult> {
  const { format, out, raw = false } = options;
  const name = run.onlySampler(options.sampler);
  return (format === 'stan-csv' ? stageFolder : stageFile)(out, async (path) => {
    const posterior = await openPosterior(run, { ...options, sampler: name }, 'all');
    const { stored, chosen, provenance } = posterior;
    const source = chosen(raw ? stored : alignDraws(stored));
    const matched = raw ? undefined : matchedComponents(posterior);
    const draws: ExportedDraws = {
      source,
      ...labelDraws(posterior, source),
      aligned: !raw && stored.layout.symmetry !== undefined,
      matches: matched && matchNames(matched),
      manifest: run.manifest,
      sampler: stored.entry,
      dataset: run.inputs.dataset,
    };
    const about = { ...provenance, chains: draws.chains, draws: source.draws };
    if (format === 'stan-csv') {
      const files = (await writeStanCsv(path, draws, run.traces(name))).map((file) => join(out, file));
      await writeIndexNames(path, source.layout);
      return { ...about, files, names: join(out, NAMES_FILE) };
    }
    if (format === 'npz') {
      await writeNpz(path, draws);
      return { ...about, files: [out] };
    }
    const { logLikelihoods, notes } = await exportedLogLikelihoods(run, chosen(stored), options.logLikelihood);
    await (await import('../formats/export/netcdf.js')).writeNetcdf(path, { ...draws, logLikelihoods });
    return { ...about, notes: [...about.notes, ...notes], files: [out] };
  });
}

/** Writes a run's draws or estimates for other tools. The draws are streamed, so they need not fit in memory. */
export async function exportRun(folder: string, options: ExportOptions): Promise<ExportResult> {
  checkOptions(schema, options);
  const { format } = options;
  if (options.logLikelihood && format !== 'netcdf') {
    throw new InputError(
      'Only a netCDF file holds the log likelihood. Give --format netcdf, or leave out --log-likelihood.',
    );
  }
  if (options.match !== undefined && (options.raw || format === 'stan-csv')) {
    throw new InputError('--match has no place in raw draws or Stan CSV. Export csv, netcdf or npz.');
  }
  return (format === 'csv' ? exportTables : exportDraws)(await withCatalog(openRun(folder), options), options);
}
