/** Whether the prior leaves `--rank auto` a single rank. Its draws then say nothing about the rank. */
export const holdsRank = (prior: Record<string, number>): boolean =>
  'rank.min' in prior && prior['rank.min'] === prior['rank.max'];
