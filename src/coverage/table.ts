import type { CoverageMap, CoverageSummary, FileCoverage } from 'istanbul-lib-coverage';
import type { Project } from '../load/root.js';
import { visible } from '../report/text.js';
import { METRICS } from '../options/schemas.js';

const HEADINGS = ['Coverage', 'Lines', 'Stmts', 'Branches', 'Funcs', 'Lines not run'];
const MAX_GAPS = 6;

/** The lines that did not run, as `3, 7-12`. Lines with no code do not break a range. */
function gapsIn(file: FileCoverage): string {
  const gaps: string[][] = [];
  let isInGap = false;
  for (const [line, count] of Object.entries(file.getLineCoverage())) {
    if (count === 0 && isInGap) gaps.at(-1)![1] = line;
    else if (count === 0) gaps.push([line]);
    isInGap = count === 0;
  }
  const shown = gaps.slice(0, MAX_GAPS).map((gap) => gap.join('-'));
  return shown.join(', ') + (gaps.length > MAX_GAPS ? ` and ${gaps.length - MAX_GAPS} more` : '');
}

// Rounded down, so that 100% means all.
function percentages(summary: CoverageSummary): string[] {
  return METRICS.map((metric) => summary[metric]).map(({ covered, total }) =>
    total === 0 ? '-' : `${Math.floor((1000 * covered) / total) / 10}%`,
  );
}

/** A row for each file, and the totals. */
export function tableOf(coverage: CoverageMap, paths: Project): string[] {
  const files = coverage.files().map((file) => coverage.fileCoverageFor(file));
  const rows = [
    HEADINGS,
    ...files.map((file) => [visible(paths.relative(file.path)), ...percentages(file.toSummary()), gapsIn(file)]),
    ['All files', ...percentages(coverage.getCoverageSummary()), ''],
  ];
  const widths = HEADINGS.map((_, column) => rows.reduce((most, row) => Math.max(most, row[column]!.length), 0));
  const padded = (cell: string, column: number): string =>
    column === 0 || column > METRICS.length ? cell.padEnd(widths[column]!) : cell.padStart(widths[column]!);
  return rows.map((row) => row.map(padded).join('  ').trimEnd());
}
