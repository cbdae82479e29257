import { briefly } from '../compare/format.js';
import { withoutTimeLimit } from '../model/heartbeat.js';
import { plural } from '../model/text.js';
import { readCell } from './cell.js';
import type { FieldTypes, ReadContext } from './data-case.js';
import { detectLayout } from './layout.js';
import { impliedMark, isNumber, plainNumber, type DecimalMark } from './numbers.js';
import { filled, splitRows, type TableRow } from './rows.js';
import { errorIn, setKey, type RawCase, type DataText } from './raw-case.js';
import { sectionsOf, type Section } from './sections.js';

const TOTAL = /^(?:(?:grand )?totals?|sum|summe|gesamt|totale|totaal):?$/i;
const NOT_A_CASE = 'this row holds the totals of those above. Remove it, or rename it if it is a case.';

/** The decimal mark that the table's numbers agree on. Only where the comma is the separator is a point the default. */
async function decimalMarkOf(
  rows: readonly TableRow[],
  columns: readonly string[],
  fields: FieldTypes,
  usual: DecimalMark | undefined,
): Promise<DecimalMark | undefined> {
  const shown = new Set<DecimalMark>();
  for (const [index, column] of columns.entries()) {
    const type = fields.get(column);
    if (!type) continue;
    for (const { cells } of rows) {
      const cell = cells[index] ?? '';
      const mark = /[.,]/.test(cell) ? impliedMark(cell) : undefined;
      if (mark && !shown.has(mark) && typeof (await readCell(cell, type, mark))?.value === 'number') shown.add(mark);
    }
  }
  return shown.size > 1 ? undefined : ([...shown][0] ?? usual);
}

function converter(fields: FieldTypes, mark: DecimalMark | undefined): NonNullable<RawCase['convert']> {
  return async (cells) => {
    const data: Record<string, unknown> = {};
    let ambiguity: string | undefined;
    for (const [key, cell] of Object.entries(cells)) {
      const type = fields.get(key);
      const candidate = type && typeof cell === 'string' ? await readCell(cell, type, mark) : { value: cell };
      if (candidate?.ambiguity) ambiguity ??= `${key}: ${candidate.ambiguity}`;
      if (candidate) setKey(data, key, candidate.ambiguity ? cell : candidate.value);
    }
    return { data, ambiguity };
  };
}

function strayCell({ cells }: TableRow, columns: readonly string[], delimiter: string): string | undefined {
  const index = cells.findIndex((cell, at) => cell !== '' && !columns[at]);
  if (index < 0) return undefined;
  const cause = `${briefly(cells[index])} is in column ${index + 1}`;
  if (index < columns.length) return `${cause}, which has no header. Give it one, or empty it.`;
  const advice = `Put quotes around a cell that holds ${briefly(delimiter)}`;
  return `${cause}, but the header has ${plural(columns.length, 'column')}. ${advice}, such as "1${delimiter}5".`;
}

/** The last row, if it says `Total` and its numbers are the sums of those above. */
function totalsRow(rows: readonly TableRow[], mark: DecimalMark = '.'): TableRow | undefined {
  const last = rows.at(-1);
  if (!last || rows.length < 3 || !last.cells.some((cell) => TOTAL.test(cell))) return undefined;
  const numberIn = (row: TableRow, column: number): number => Number(plainNumber(row.cells[column] ?? '', mark));
  const sumAbove = (column: number): number =>
    rows.slice(0, -1).reduce((sum, row) => sum + (numberIn(row, column) || 0), 0);
  const numeric = [...last.cells.keys()].filter((column) => !Number.isNaN(numberIn(last, column)));
  const isSum = (column: number): boolean => Math.abs(numberIn(last, column) - sumAbove(column)) < 0.005;
  return numeric.length > 0 && numeric.every(isSum) ? last : undefined;
}

/** Where any header is accepted, only its numbers show that it is a case. */
function checkFreeHeader(file: string, header: TableRow, { findField, warn }: ReadContext): void {
  const numbers = filled(header).filter(isNumber);
  if (numbers.length === filled(header).length)
    throw errorIn(file, header.line, 'the first row holds numbers, so it is a case. Put a header above it.');
  if (numbers.length === 0 || header.cells.some(findField)) return;
  const cause = `This row was taken for the header, so it does not run, but it holds the number ${numbers[0]}.`;
  const fix = 'If it is a case, put a header above it. If not, add a column called description.';
  warn(`${cause} ${fix}`, { file, line: header.line });
}

/** git's markers would be read as cases, and both sides of the conflict would run. */
function refuseConflict(file: string, rows: readonly TableRow[]): void {
  const rowLike = (marker: RegExp): TableRow | undefined => rows.find(({ cells }) => marker.test(cells[0]!));
  const start = rowLike(/^<{7} .*$/);
  if (start && rowLike(/^={7}$/) && rowLike(/^>{7} .*$/))
    throw errorIn(file, start.line, 'the file has the markers of a merge conflict. Resolve the conflict.');
}

async function casesIn(file: string, section: Section, delimiter: string, reading: ReadContext): Promise<RawCase[]> {
  const { header, columns, rows } = section;
  const { options, fields, findField } = reading;
  // A filter may make fields of any columns, but a lone row that names none is a case that would be lost.
  if (
    !columns.some((column) => findField(column)) &&
    (!(options.filter || reading.takesAnyColumns) || rows.length === 0)
  ) {
    if (reading.takesAnyColumns) throw errorIn(file, header.line, 'the table needs a header, and rows below it.');
    const names = [...fields.keys()].join(', ') || 'it has no @Has field';
    throw errorIn(file, header.line, `the table needs a header that names the class's fields (${names}).`);
  }
  if (reading.takesAnyColumns) checkFreeHeader(file, header, reading);
  const mark = await decimalMarkOf(rows, columns, fields, delimiter === ',' ? '.' : undefined);
  const convert = converter(fields, mark);
  const totals = totalsRow(rows, mark);

  const caseOf = (row: TableRow): RawCase => {
    const where = { line: row.line, label: `row ${row.number}` };
    const fault = row === totals ? NOT_A_CASE : strayCell(row, columns, delimiter);
    if (fault) return { ...where, problem: errorIn(file, row.line, fault) };
    const value: Record<string, unknown> = {};
    row.cells.forEach((cell, index) => columns[index] && setKey(value, columns[index], cell));
    return { ...where, value, convert };
  };
  return withoutTimeLimit(() => rows.map(caseOf));
}

/** Reads CSV or TSV. `separator` is the one that the file's name suggests. */
export async function parseTable(source: DataText, separator: string, reading: ReadContext): Promise<RawCase[]> {
  const { delimiter, headerRow } = detectLayout(source.text, separator, reading.findField);
  const rows = withoutTimeLimit(() => splitRows(source, delimiter).filter(({ cells }) => cells.some(Boolean)));
  refuseConflict(source.file, rows);
  const { sections, lost } = await sectionsOf(source.file, rows, headerRow, reading);
  const cases = lost ? [[lost]] : [];
  for (const section of sections) cases.push(await casesIn(source.file, section, delimiter, reading));
  return cases.flat();
}
