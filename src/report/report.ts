import { existsSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import { z } from 'zod';
import { withCatalog } from '../coordinator/summary/with-catalog.js';
import { InputError } from '../errors.js';
import { isFitFolder, readFit } from '../fit/saved-fit.js';
import { stageFile } from '../formats/export/staging.js';
import { MATCH_OPTIONS, type MatchOptions } from '../options/match.js';
import { checkOptions, fieldsOf } from '../options/schemas.js';
import { openRun } from '../posterior/open.js';
import { posteriorFields, textField } from '../posterior/options.js';
import { isStudyFolder } from '../store/study.js';
import type { Page } from './page.js';
import type { RunPageOptions } from './run-page.js';

export interface ReportOptions extends RunPageOptions, MatchOptions {
  /** A new file. Default: the folder's name with `-report.html`, in the working folder, numbered if that is taken. */
  out?: string;
}

export interface ReportResult {
  file: string;
  bytes: number;
  warnings: string[];
}

const schema = z.strictObject({
  ...posteriorFields,
  ...fieldsOf(MATCH_OPTIONS),
  out: textField.optional(),
  model: z.unknown().optional(),
});

function freeName(folder: string): string {
  for (let number = 1; ; number++) {
    const name = `${basename(resolve(folder))}-report${number > 1 ? `-${number}` : ''}.html`;
    if (!existsSync(name)) return name;
  }
}

/** Refuses bad input at once, and leaves the work and the plotting library for later. */
async function pageMaker(folder: string, options: ReportOptions): Promise<() => Promise<Page>> {
  const forRuns = (['sampler', 'mode', 'model'] as const).find((name) => options[name] !== undefined);
  if (isFitFolder(folder)) {
    if (forRuns) throw new InputError(`${folder} is a point fit. Leave out --${forRuns}.`);
    const saved = await readFit(folder);
    return async () => (await import('./fit-page.js')).fitPage(saved.result, saved.inputs, options);
  }
  if (!isStudyFolder(folder)) {
    const run = await withCatalog(openRun(folder), options);
    return async () => (await import('./run-page.js')).runPage(run, options);
  }
  const misplaced = forRuns ?? (options.match !== undefined && 'match');
  if (misplaced) throw new InputError(`${folder} is a study. Leave out --${misplaced}, or give one of its runs.`);
  return async () => (await import('./study-page.js')).studyPage(folder, options.workers);
}

/** Writes a self-contained HTML report on a run, a study or a fit. */
export async function report(folder: string, options: ReportOptions = {}): Promise<ReportResult> {
  checkOptions(schema, options);
  const makePage = await pageMaker(folder, options);
  const { out: file = freeName(folder) } = options;
  return stageFile(file, async (path) => {
    const { html, warnings } = await makePage();
    await writeFile(path, html);
    return { file, bytes: Buffer.byteLength(html), warnings };
  });
}
