// Finds the tables in a file's rows. A row is left out only when it is plainly a title or a header.
import { cellKind, type CellKind } from './cell.js';
import type { ReadContext } from './data-case.js';
import { DESCRIPTION, type FieldFinder } from './field-names.js';
import { isNumber } from './numbers.js';
import { errorIn, type RawCase } from './raw-case.js';
import { filled, type TableRow } from './rows.js';

/** A header and the rows below it. Files that were joined, or that hold several tables, have more than one. */
export interface Section {
  header: TableRow;
  /** The name of the field that each column fills, or else its header. */
  columns: string[];
  rows: TableRow[];
}

const MOST_TITLE_ROWS = 10;
const IF_ONE_COLUMN = 'If the table has one column, put quotes around each cell that holds a separator.';
const COMMENT = /^(?:#+(?: |$)|\/\/ |sep=)/i;

const textOf = (row: TableRow): string => row.cells.join('\0').replace(/\0+$/, '');

const isComment = (row: TableRow): boolean => filled(row).length === 1 && COMMENT.test(filled(row)[0]!);

function namesFields(row: TableRow, findField: FieldFinder): boolean {
  if (!row.cells.every((cell) => cell === '' || findField(cell))) return false;
  const cells = filled(row);
  return cells.length > 1 && new Set(cells.map(findField)).size === cells.length;
}

function sectionAt(file: string, header: TableRow, findField: FieldFinder): Section {
  const columns = header.cells.map((cell) => findField(cell) ?? cell.trim());
  const seen = new Set<string>();
  for (const column of columns.filter(Boolean)) {
    if (seen.has(column)) throw errorIn(file, header.line, `two columns are called ${column}. Rename or remove one.`);
    seen.add(column);
  }
  return { header, columns, rows: [] };
}

/** How each filled cell of a row would be read, if the row were a case. */
function kindsIn({ cells }: TableRow, { columns }: Section, { fields }: ReadContext): Promise<CellKind[]> {
  const kindAt = async (cell: string, at: number): Promise<CellKind> =>
    columns[at] ? cellKind(cell, fields.get(columns[at])) : 'wrong';
  return Promise.all(cells.flatMap((cell, at) => (cell === '' ? [] : kindAt(cell, at))));
}

/** With no field to name, a supposed title may be the top of a single column, and the header a cell such as `a, b`. */
function mayBeOneColumn(above: readonly TableRow[], header: TableRow, { findField }: ReadContext): boolean {
  return !header.cells.some(findField) && above.every(({ cells }) => cells.length === 1);
}

/** Whether the rows above the first header are plainly a title, and not cases or another table. */
async function isTitle(above: readonly TableRow[], section: Section, reading: ReadContext): Promise<boolean> {
  const rows = above.filter((row) => !COMMENT.test(filled(row)[0]!));
  const unlabelled = rows.filter((row) => filled(row).length > 2 || !filled(row)[0]!.endsWith(':'));
  if (rows.length > MOST_TITLE_ROWS || unlabelled.filter((row) => filled(row).length > 1).length > 1) return false;

  const { header } = section;
  const width = filled(header).length;
  const isSetApart = above.at(-1)!.number < header.number - 1;
  const hasLoneCells = width === 1 || section.rows.some((row) => filled(row).length === 1);
  if (!isSetApart && unlabelled.length > 1 && mayBeOneColumn(unlabelled, header, reading)) return false;
  const isPairOfTexts = width === 2 && !(await kindsIn(header, section, reading)).includes('wrong');
  for (const row of unlabelled) {
    const cells = filled(row);
    const kinds = await kindsIn(row, section, reading);
    const isText = !kinds.includes('wrong');
    if (kinds.includes('value') || (reading.findField(cells[0]!) ?? DESCRIPTION) !== DESCRIPTION) return false;
    if (cells.length > 1 && (isText || cells.length >= width)) return false;
    if (isText && !isSetApart && (hasLoneCells || (isPairOfTexts && row.cells.length > 1))) return false;
  }
  return true;
}

function lostRows(file: string, above: readonly TableRow[], header: TableRow, reading: ReadContext): RawCase {
  const { line, number } = above[0]!;
  const message =
    `the header is in row ${header.number}, so the ${above.length > 1 ? `${above.length} rows` : 'row'} above it would not run. ` +
    'Move the header to the top, and give each table a file of its own. Start each row of a title with "# ".' +
    (mayBeOneColumn(above, header, reading) ? ` ${IF_ONE_COLUMN}` : '');
  return { line, label: `row ${number}`, problem: errorIn(file, line, message) };
}

function warnOfDoubtfulTitle(file: string, title: TableRow, header: TableRow, reading: ReadContext): void {
  if (title.number < header.number - 1 || isComment(title) || !mayBeOneColumn([title], header, reading)) return;
  const message = 'This row was taken for a title, and the next for the header. If that is right, start it with "# ".';
  reading.warn(`${message} ${IF_ONE_COLUMN}`, { file, line: title.line });
}

/** Whether an empty row is above this one, or above its title. */
function followsGap(row: TableRow, section: Section): boolean {
  const last = section.rows.at(-1);
  const top = last && last.number === row.number - 1 && filled(last).length === 1 ? last : row;
  const before = section.rows.at(top === row ? -1 : -2) ?? section.header;
  return before.number < top.number - 1 && filled(row).length > 1;
}

/** Whether a row repeats the header or names fields. With no fields, the names of the header stand in for them. */
function mayBeHeader(row: TableRow, { header }: Section, { findField, takesAnyColumns }: ReadContext): boolean {
  if (row.cells[0] === header.cells[0] && textOf(row) === textOf(header)) return true;
  if (!takesAnyColumns) return namesFields(row, findField);
  const sorted = (of: TableRow): string => filled(of).sort().join('\0');
  return header.cells.includes(row.cells[0]!) && sorted(row) === sorted(header);
}

/** With no fields, a header with other names shows only by how it differs from the cases above it. So this warns. */
function startsOtherTable(file: string, row: TableRow, section: Section, { warn }: ReadContext): boolean {
  if (section.rows.length === 0 || !followsGap(row, section)) return false;
  const { header, columns, rows } = section;
  const names = filled(row);
  if (names.some(isNumber) || new Set(names).size < names.length) return false;
  const holdsNumbers = (at: number): boolean => {
    const [first = '', last = ''] = [rows[0]!, rows.findLast((above) => filled(above).length > 1)].map(
      (above) => above?.cells[at],
    );
    return isNumber(first) && isNumber(last);
  };
  const isUnlikeACase = (cell: string, at: number): boolean =>
    cell !== '' && (!columns[at] || header.cells.includes(cell) || holdsNumbers(at));
  if (!row.cells.some(isUnlikeACase)) return false;
  const cause = 'This row was taken for the header of another table, so it does not run.';
  warn(`${cause} Give each table a file of its own. If it is a case, remove the empty row above it.`, {
    file,
    line: row.line,
  });
  return true;
}

/** Whether a row below a header is another header. Where it could also be a case, this warns. */
async function isHeader(file: string, row: TableRow, section: Section, reading: ReadContext): Promise<boolean> {
  if (followsGap(row, section)) return true;
  if ((await kindsIn(row, section, reading)).includes('wrong')) return true;
  const isRepeat = textOf(row) === textOf(section.header);
  const message = isRepeat
    ? 'This row repeats the header, so it does not run. Remove it, or if it is a case, spell the header differently.'
    : 'This row looks like a header, but runs as a case. If it is a header, put an empty row above it.';
  reading.warn(message, { file, line: row.line });
  return isRepeat;
}

/** Splits the rows that are not empty into tables. `lost` is the failure for any cases above the first header. */
export async function sectionsOf(
  file: string,
  rows: readonly TableRow[],
  headerRow: number,
  reading: ReadContext,
): Promise<{ sections: Section[]; lost?: RawCase }> {
  const { findField } = reading;
  const guessed = rows.findIndex(({ number }) => number >= headerRow);
  if (guessed < 0) return { sections: [] };
  // The guess comes from the first rows only, and prefers the widest of several headers.
  const named = rows.findIndex((row) => namesFields(row, findField));
  const start = named >= 0 && (named < guessed || !rows[guessed]!.cells.some(findField)) ? named : guessed;

  const sections = [sectionAt(file, rows[start]!, findField)];
  for (const row of rows.slice(start + 1)) {
    const section = sections.at(-1)!;
    if (
      mayBeHeader(row, section, reading)
        ? await isHeader(file, row, section, reading)
        : reading.takesAnyColumns && startsOtherTable(file, row, section, reading)
    ) {
      while (section.rows.length > 0 && isComment(section.rows.at(-1)!)) section.rows.pop();
      sections.push(sectionAt(file, row, findField));
    } else section.rows.push(row);
  }

  const above = rows.slice(0, start);
  if (above.length === 0) return { sections };
  if (!(await isTitle(above, sections[0]!, reading)))
    return { sections, lost: lostRows(file, above, rows[start]!, reading) };
  warnOfDoubtfulTitle(file, above.at(-1)!, rows[start]!, reading);
  // Each of the files that were joined starts with the title.
  const title = new Set(above.map(textOf));
  for (const { rows: own } of sections.slice(0, -1)) while (own.length > 0 && title.has(textOf(own.at(-1)!))) own.pop();
  return { sections };
}
