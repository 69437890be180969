import { formatNumber } from '../../src/data/text.js';

export type Cell = string | number | undefined;

/** Prints a Markdown table, ready for the docs. Numbers get three digits, and their columns align right. */
export function printTable(header: string[], rows: Cell[][]): void {
  const text = [header, ...rows].map((row) =>
    row.map((cell) => (typeof cell === 'string' ? cell : formatNumber(cell))),
  );
  const widths = header.map((_, column) => Math.max(3, ...text.map((row) => row[column]?.length ?? 0)));
  const numeric = header.map((_, column) => rows.some((row) => typeof row[column] === 'number'));
  text.splice(
    1,
    0,
    widths.map((width, column) => (numeric[column] ? ':' : '-').padStart(width, '-')),
  );
  for (const row of text) {
    const cells = widths.map((width, column) => (row[column] ?? '')[numeric[column] ? 'padStart' : 'padEnd'](width));
    console.log(`| ${cells.join(' | ')} |`);
  }
  console.log();
}
