import type { CsvError } from 'csv-parse/sync';
import { countLineEnds, mistakeIn, type Source } from './source.js';

const { parse } = require('csv-parse/sync') as typeof import('csv-parse/sync');

export interface Row {
  cells: string[];
  /** As a spreadsheet counts. It falls behind `line` after a cell with line breaks. */
  number: number;
  line: number;
}

const QUOTE_ADVICE = 'A quoted cell ends at its closing quote, and a quote inside it is written twice.';

// Ragged rows are judged later, each alone. A quote inside a bare cell, as in 5" disk, is text.
const OPTIONS = { record_delimiter: '\n', relax_column_count: true, relax_quotes: true, trim: true };

/** The rows up to the first fault, and that fault's line. */
function split(text: string, delimiter: string, to?: number): { rows: Row[]; brokenLine?: number } {
  const rows: Row[] = [];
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
export function sampleRows(text: string, delimiter: string, count: number): Row[] {
  return split(text.slice(0, 1_000_000), delimiter, count).rows;
}

/**
 * With relaxed quotes, one that is never closed swallows the rows up to the next, and stays in the cell. A cell that
 * really starts with a quote has three of them there.
 */
function rowThatSwallows(text: string, rows: readonly Row[]): Row | undefined {
  let searched = 0;
  const swallows = (cell: string): boolean => {
    if (!cell.startsWith('"') || !cell.includes('\n')) return false;
    searched = text.indexOf(`"${cell.replaceAll('"', '""')}"`, searched);
    return searched < 0;
  };
  return rows.find(({ cells }) => cells.some(swallows));
}

export function splitRows({ file, text }: Source, delimiter: string): Row[] {
  const { rows, brokenLine } = split(text, delimiter);
  const line = rowThatSwallows(text, rows)?.line ?? brokenLine;
  if (line === undefined) return rows;
  throw mistakeIn(file, line, `a quote in this row is not closed where it should be. ${QUOTE_ADVICE}`);
}
