import type { ComponentSummary } from '../../diagnostics/summary-types.js';
import type { CsvCell } from './csv-writer.js';

export const MATCHES_FILE = 'matches.csv';

/** Empty for a component that has no name. */
export const matchNames = (components: ComponentSummary[]): string[] =>
  components.map(({ match }) => match?.name ?? '');

/** For each component, a row for each entry of its match, and one for each of the nearest entries. */
export function matchesTable(components: ComponentSummary[]): CsvCell[][] {
  const rows = components.flatMap(({ component: number, label: given, match }): CsvCell[][] => {
    if (!match) return [];
    const component = given ?? number;
    const { name, cosine, q5, q95, mixture, nearest } = match;
    return [
      ...mixture.map(({ label, share }) => [component, name, 'mixture', label, share, cosine, q5, q95, null]),
      ...nearest.map((near) => [
        component,
        name,
        'nearest',
        near.label,
        null,
        near.cosine,
        near.q5,
        near.q95,
        near.probability,
      ]),
    ];
  });
  return [['component', 'name', 'kind', 'entry', 'share', 'cosine', 'q5', 'q95', 'probability'], ...rows];
}
