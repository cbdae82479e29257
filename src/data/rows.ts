import type { CsvError } from 'csv-parse/sync';
import { countLineEnds, errorIn, type DataText } from './raw-case.js';

const { parse } = require('csv-parse/sync') as typeof import('csv-parse/sync');

export interface TableRow {
  cells: string[];
  /** The row's number in a spreadsheet. It differs from `line` after a cell with line breaks. */
  number: number;
  line: number;
}

export const filled = (row: TableRow): string[] => row.cells.filter((cell) => cell !== '');

const QUOTE_ADVICE = 'A quoted cell ends at its closing quote, and a quote inside it is written twice.';

// Rows of the wrong length are checked later. A quote inside a bare cell, as in 5" disk, is text.
const OPTIONS = { record_delimiter: '\n', relax_column_count: true, relax_quotes: true, trim: true };

/** The rows up to the first syntax error, and that error's line. */
function split(text: string, delimiter: string, to?: number): { rows: TableRow[]; brokenLine?: number } {
  const rows: TableRow[] = [];
  let line = 1;
  const keep = (cells: string[]): null => {
    rows.push({ cells, number: rows.length + 1, line });
    line = cells.reduce((sum, cell) => sum + countLineEnds(cell), line + 1);
    return null;
  };
  try {
    parse(text, { ...OPTIONS, delimiter, to, on_record: keep });
    return { rows };
  } catch (error) {
    if (!(error as CsvError).code?.includes('QUOTE')) throw error;
    return { rows, brokenLine: line };
  }
}

/** The first rows, as far as they can be read with this separator. */
export function sampleRows(text: string, delimiter: string, count: number): TableRow[] {
  return split(text.slice(0, 1_000_000), delimiter, count).rows;
}

/**
 * With `relax_quotes`, an unclosed quote joins the rows up to the next quote into one cell that starts with `"`. A cell
 * that really starts with a quote is written with three.
 */
function rowWithOpenQuote(text: string, rows: readonly TableRow[]): TableRow | undefined {
  let searched = 0;
  const isOpen = (cell: string): boolean => {
    if (!cell.startsWith('"') || !cell.includes('\n')) return false;
    searched = text.indexOf(`"${cell.replaceAll('"', '""')}"`, searched);
    return searched < 0;
  };
  return rows.find(({ cells }) => cells.some(isOpen));
}

export function splitRows({ file, text }: DataText, delimiter: string): TableRow[] {
  const { rows, brokenLine } = split(text, delimiter);
  const line = rowWithOpenQuote(text, rows)?.line ?? brokenLine;
  if (line === undefined) return rows;
  throw errorIn(file, line, `a quote in this row is not closed where it should be. ${QUOTE_ADVICE}`);
}
