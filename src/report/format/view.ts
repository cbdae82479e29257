import { plural } from '../../model/text.js';
import type { Style } from '../style.js';
import { startOf } from '../text.js';

/** The limits on how much a report shows. */
export interface Limits {
  /** Characters of one line. */
  lineLength: number;
  /** Lines of one message or value, or of what a failing test printed. */
  lines: number;
  /** Lines of what a test printed that did not fail. */
  passingLines: number;
  /** Failures of one test. */
  failures: number;
  /** Failed tests that are shown in full. */
  failedTests: number;
}

export const NO_LIMITS: Limits = {
  lineLength: Infinity,
  lines: Infinity,
  passingLines: Infinity,
  failures: Infinity,
  failedTests: Infinity,
};

const USUAL: Limits = { lineLength: 1000, lines: 200, passingLines: 50, failures: 10, failedTests: 50 };

/** How results are formatted as text. */
export interface ReportView {
  style: Style;
  limits: Limits;
  /** Whether notes and passing assertions are shown where nothing failed. */
  verbose: boolean;
}

export function viewOf(style: Style, verbose: boolean): ReportView {
  return { style, verbose, limits: verbose ? NO_LIMITS : USUAL };
}

/** Says that `count` of something were left out. */
export function cutNote(count: number, what: string): string {
  return `… ${plural(count, `more ${what}`)} (--verbose shows all)`;
}

export function limitLine(line: string, { style, limits }: ReportView): string {
  const kept = startOf(line, limits.lineLength);
  return kept === line ? line : kept + style.dim(cutNote(line.length - kept.length, 'character'));
}

/** The first and the last lines, because the cause may be at either end. */
export function limitLines(lines: readonly string[], view: ReportView, most = view.limits.lines): string[] {
  const limit = (line: string) => limitLine(line, view);
  if (lines.length <= most + 1) return lines.map(limit);
  const note = view.style.dim(cutNote(lines.length - most, 'line'));
  return [...lines.slice(0, most / 2).map(limit), note, ...lines.slice(-most / 2).map(limit)];
}
