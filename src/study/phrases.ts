// The words for a study's checks and elpd, shared by its printed table and its report.
import { formatFixed } from '../diagnostics/verdict/checks.js';
import type { StudyResult } from '../store/study.js';

export const ELPD_LEGEND: string =
  'elpd: the leave-one-out log predictive density; higher is better. ! marks one with a Pareto k above 0.7, which ' +
  'may be too high, and ? one from chains that have not converged. Its difference is from the best result on the same ' +
  'data (a converged one if any, else one without unweighed modes), with the standard error of that difference; within two of those, prefer the ' +
  'simpler model.';

export function checksText({ failedChecks, elpd }: StudyResult): string {
  if (failedChecks?.length) return failedChecks.join(', ');
  return typeof elpd === 'number' ? 'none' : '-';
}

export function elpdText({ elpd = null, elpdUnreliable, converged }: StudyResult): string {
  return `${converged || elpd === null ? '' : '?'}${elpdUnreliable ? '!' : ''}${formatFixed(elpd, 1)}`;
}

export function elpdDifferenceText({ elpdDifference = null, elpdDifferenceSe = null }: StudyResult): string {
  if (elpdDifference === null) return '-';
  if (elpdDifference === 0 && elpdDifferenceSe === 0) return 'best';
  return `${formatFixed(elpdDifference, 1)} ± ${formatFixed(elpdDifferenceSe, 1)}`;
}
