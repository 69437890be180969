import { counted, formatNumber } from '../../src/data/text.js';
import type { SamplerSummary, SelectedGroup } from '../../src/diagnostics/summary-types.js';
import { formatProbability, NOTHING_SELECTED } from '../../src/diagnostics/verdict/selection-phrases.js';
import { table, wrap } from './layout.js';

const MAX_ALONE = 8;
const MAX_GROUPS = 3;
const MAX_MEMBERS = 4;

function members({ predictors }: SelectedGroup): string {
  const rest = predictors.length - MAX_MEMBERS;
  if (rest > 0) return `${predictors.slice(0, MAX_MEMBERS).join(', ')} or ${rest} more`;
  return `${predictors.slice(0, -1).join(', ')} or ${predictors.at(-1)}`;
}

function groupLine(group: SelectedGroup): string {
  const [mean, low, high] = [group.effect.mean, group.effect.q5, group.effect.q95].map((value) => formatNumber(value));
  return `Selected: ${members(group)} (${formatProbability(group.probability)}), together ${mean} (${low} to ${high})`;
}

/** A line for the predictors selected alone, whose estimates are in the table, and one for each larger group. */
export function briefSelection({ selection }: SamplerSummary, width: number): string[] {
  if (!selection) return [];
  if (selection.length === 0) return wrap(NOTHING_SELECTED, width);
  const alone = selection.filter(({ predictors }) => predictors.length === 1).slice(0, MAX_ALONE);
  const groups = selection.filter(({ predictors }) => predictors.length > 1).slice(0, MAX_GROUPS);
  const names = alone.map(({ predictors, probability }) => `${predictors[0]} (${formatProbability(probability)})`);
  const lines = [...(alone.length > 0 ? [`Selected: ${names.join(', ')}`] : []), ...groups.map(groupLine)];
  const rest = selection.length - alone.length - groups.length;
  if (rest > 0) lines[lines.length - 1] += `; ${counted(rest, 'more effect')} (--all lists them)`;
  else if (groups.some(({ predictors }) => predictors.length > MAX_MEMBERS))
    lines[lines.length - 1] += '; --all lists them';
  return lines.flatMap((line) => wrap(line, width));
}

/** Every group with every member. A group's effect is for one unit of its first. */
export function selectionTable({ selection }: SamplerSummary, width: number): string[] {
  if (!selection) return [];
  if (selection.length === 0) return wrap(NOTHING_SELECTED, width);
  const rows = selection.flatMap(({ predictors: [first, ...rest], probability, effect }) => [
    [
      first,
      formatProbability(probability),
      ...[effect.mean, effect.q5, effect.q95].map((value) => formatNumber(value)),
    ],
    ...rest.map((name) => [`  or ${name}`, '', '', '', '']),
  ]);
  const numbers = ['Probability', 'Effect', '5%', '95%'].map((title) => ({ title }));
  return table([{ title: 'Selected', text: true }, ...numbers], rows, width);
}
