import { counted } from '../../data/text.js';
import { InputError } from '../../errors.js';
import { isNumber, isText } from './cells.js';
import type { Heading } from './heading.js';
import { type Grid, isBlank, type Row } from './rows.js';

export type SkippedKind = 'empty row' | 'comment' | 'repeated header' | 'footnote';

const ragged = (row: Row, width: number): InputError =>
  new InputError(
    `line ${row.line} has ${counted(row.cells.length, 'cell')} where the table has ${width}. ` +
      'Write NA in a missing cell, and quote text that holds the delimiter; or give --delimiter or --skip-lines.',
  );

/** The rows of data, each with at least `width` cells. */
export function* bodyRows(grid: Grid, heading: Heading, skip?: (kind: SkippedKind, row: Row) => void): Generator<Row> {
  const { width, header, firstLine, labelled } = heading;
  const footnotes: Row[] = [];
  let afterGap = false;
  for (const row of grid.rows()) {
    if (row.line < firstLine) continue;
    const { cells } = row;
    if (isBlank(row)) {
      if (cells.length > 1) skip?.('empty row', row);
      afterGap = true;
      continue;
    }
    const fits = cells.length === width || (cells.length > width && cells.slice(width).every((cell) => cell === ''));
    // "#N/A" is a missing cell, and "#3" may be a label.
    if (
      row.comment &&
      !(
        fits &&
        ((/^#[A-Z]/.test(cells[0]) && /^#(N|DIV|VALUE|REF)/.test(cells[0])) ||
          (labelled && /^.\S/.test(cells[0]) && cells.some(isNumber)))
      )
    ) {
      skip?.('comment', row);
    } else if (
      header?.cells.every((name, column) => name === cells[column]) &&
      cells.some(isText) &&
      row.line > firstLine
    ) {
      skip?.('repeated header', row);
    } else if (isProse(row, fits, afterGap, labelled)) {
      footnotes.push(row);
    } else {
      // Prose with data below it was no footnote.
      for (const held of footnotes.splice(0)) {
        if (held.cells.length < width) throw ragged(held, width);
        yield held;
      }
      if (!fits) throw ragged(row, width);
      afterGap = false;
      yield row;
    }
  }
  for (const row of footnotes) skip?.('footnote', row);
}

function isProse({ cells }: Row, fits: boolean, afterGap: boolean, labelled: boolean): boolean {
  if (fits && (cells.length === 1 || cells[1] !== '' || (labelled && !afterGap))) return false;
  if (!isText(cells[0])) return false;
  const rest = cells.slice(1).filter((cell) => cell !== '');
  if (rest.length === 0) return afterGap || /[\s:]/.test(cells[0]);
  return (
    !fits &&
    rest.filter(isNumber).length < rest.filter(isText).length &&
    cells.length > 1 &&
    (afterGap || cells[0].includes(':'))
  );
}
