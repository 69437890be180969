import type { RunSummary } from '../../src/diagnostics/summary-types.js';
import type { OutputFlags } from '../options/run.js';
import { tell } from '../wait.js';
import { renderSummary } from './summary.js';

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value)}\n`);
}

export function printSummary(summary: RunSummary, { json, all }: OutputFlags): void {
  if (json) printJson(summary);
  else process.stdout.write(`${renderSummary(summary, { columns: process.stdout.columns || 100, all }).trimEnd()}\n`);
  const unconverged = summary.samplers.filter(({ converged }) => !converged).map(({ sampler }) => sampler);
  const warnings = [...summary.warnings];
  // On a screen the summary itself says so.
  if (unconverged.length > 0 && (json || !process.stdout.isTTY))
    warnings.push(`Not converged: ${unconverged.join(', ')}.`);
  tell(...warnings.map((warning) => `warning: ${warning}`));
}
