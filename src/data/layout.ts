import type { FieldFinder } from './field-names.js';
import { filled, sampleRows, type TableRow } from './rows.js';

/** The parts of a CSV format that have to be guessed. */
export interface TableLayout {
  delimiter: string;
  /** The number of the header's row. */
  headerRow: number;
}

const ROWS_SAMPLED = 50;

/** A row that names fields in only some cells may be a case that happens to hold such a word, if rows as wide precede it. */
function headerAtOrAbove(rows: readonly TableRow[], likeliest: TableRow, matches: number): TableRow | undefined {
  const width = filled(likeliest).length;
  return matches === width ? likeliest : rows.find((row) => filled(row).length >= width);
}

function scoreLayout(rows: readonly TableRow[], findField: FieldFinder): { headerRow: number; scores: number[] } {
  const matches = rows.map((row) => new Set(filled(row).flatMap((cell) => findField(cell) ?? [])).size);
  const mostMatches = Math.max(0, ...matches);
  const header =
    mostMatches > 0
      ? headerAtOrAbove(rows, rows[matches.indexOf(mostMatches)]!, mostMatches)
      : (rows.find((row) => filled(row).length > 1) ?? rows.find((row) => filled(row).length > 0));
  if (!header) return { headerRow: 1, scores: [0, 0, 0, 0] };
  // With no names to go by, the separator is the mark that most rows have. Some cells may hold another, as in `1,5`.
  const split = mostMatches > 0 ? 0 : rows.filter((row) => row.cells.length > 1).length;
  const tooWide = rows.slice(header.number).filter((row) => filled(row).length > header.cells.length);
  return { headerRow: header.number, scores: [mostMatches, split, filled(header).length, -tooWide.length] };
}

/** Picks the separator and the header row that match the most field names, or else split the most rows. */
export function detectLayout(text: string, usual: string, findField: FieldFinder): TableLayout {
  const declared = /^"?sep=(.)"?[,;\t ]*$/i.exec(text.slice(0, 100).split('\n')[0]!)?.[1];
  const delimiters = declared ? [declared] : [...new Set([usual, ',', ';', '\t', '|'])];
  const layouts = delimiters.map((delimiter) => ({
    delimiter,
    ...scoreLayout(sampleRows(text, delimiter, ROWS_SAMPLED), findField),
  }));
  return layouts.reduce((best, next) => {
    const lead = next.scores.map((score, index) => score - best.scores[index]!).find((gap) => gap !== 0) ?? 0;
    return lead > 0 ? next : best;
  });
}
