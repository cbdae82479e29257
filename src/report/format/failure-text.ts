import type { DiffLine, Failure, Frame } from '../../model/result.js';
import { limitLine, limitLines, type ReportView } from './view.js';
import type { Style } from '../style.js';
import { indented, linesOf, placeText, visible } from '../text.js';

const WIDEST_SOURCE = 160;
const SHORT_VALUES = 24;
const LABEL_WIDTH = 'expected: '.length;

function spaced(text: string): string {
  return visible(text).replaceAll('\t', '  ');
}

// A very long line is shown from shortly before the failing column, and its neighbours with it.
function sourceLines({ source, place }: Failure, style: Style): string[] {
  if (!source) return [];
  const gutter = String(source.start + source.lines.length - 1).length;
  const failing = source.lines[(place?.line ?? 0) - source.start] ?? '';
  const column = spaced(failing.slice(0, (place?.column ?? 1) - 1)).length;
  const from = column < WIDEST_SOURCE - 20 ? 0 : column - 20;
  return source.lines.flatMap((line, index) => {
    const rest = spaced(line).slice(from).trimEnd();
    const code = (from && rest ? '…' : '') + (rest.length > WIDEST_SOURCE ? `${rest.slice(0, WIDEST_SOURCE)}…` : rest);
    const number = String(source.start + index).padStart(gutter);
    if (source.start + index !== place?.line) return [style.dim(`  ${number} | ${code}`.trimEnd())];
    const marked = `${style.red('>')} ${number} ${style.dim('|')} ${code}`;
    if (failing.slice(0, (place.column ?? 1) - 1).trim() === '') return [marked];
    const caret = ' '.repeat(from ? column - from + 1 : column) + style.red('^');
    return [marked, `  ${' '.repeat(gutter)} ${style.dim('|')} ${caret}`];
  });
}

function labelled(
  label: string,
  value: string | undefined,
  paint: (text: string) => string,
  view: ReportView,
): string[] {
  if (value === undefined) return [];
  const head = view.style.dim(`${label}:`) + ' '.repeat(LABEL_WIDTH - label.length - 1);
  const lines = limitLines(linesOf(value), view);
  return lines.map((line, index) => (index === 0 ? head : ' '.repeat(LABEL_WIDTH)) + paint(line));
}

function diffLine({ side, text, span }: DiffLine, view: ReportView): string[] {
  const { style } = view;
  if (side === 'same' || side === 'gap') return [style.dim(`  ${limitLine(visible(text), view)}`.trimEnd())];
  const [sign, paint] = side === 'got' ? ['+', style.red] : ['-', style.green];
  if (!span || text.length > view.limits.lineLength) return [paint(`${sign} ${limitLine(visible(text), view)}`)];
  const [before, part, after] = [text.slice(0, span[0]), text.slice(...span), text.slice(span[1])].map(visible);
  const highlighted = style.inverse(part!);
  const line = paint(`${sign} ${before}${highlighted}${after}`);
  const needsPointer = highlighted === part && side === 'got' && before!.length > 20;
  return needsPointer ? [line, `  ${before!.replace(/[^\t]/g, ' ')}${'^'.repeat(part!.length || 1)}`] : [line];
}

// Values are not repeated after the message or before a diff, unless they are long enough to need aligning.
function needsValues({ message, got = '', expected = '', diff = [] }: Failure): boolean {
  if (diff.some(({ side }) => side === 'got' || side === 'expected')) return false;
  return got.length + expected.length > SHORT_VALUES || !message.endsWith(`expected ${expected}, got ${got}`);
}

function comparisonLines(failure: Failure, view: ReportView): string[] {
  const { message, path, got, expected, diff } = failure;
  const { style } = view;
  let values = path && !message.startsWith(`${path}: `) ? labelled('path', path, style.bold, view) : [];
  if (needsValues(failure)) {
    values = [
      ...values,
      ...labelled('got', got, style.red, view),
      ...labelled('expected', expected, style.green, view),
    ];
  }
  if (!diff?.length) return values;
  const legend = `${style.green('- expected')}  ${style.red('+ got')}`;
  return paragraphs([values, [legend, ...diff.flatMap((line) => diffLine(line, view))]]);
}

function frameText(frame: Frame): string {
  return frame.name ? `at ${visible(frame.name)} (${placeText(frame)})` : `at ${placeText(frame)}`;
}

// The place has been shown already, so a stack that holds nothing else is left out.
function stackLines({ stack = [], place }: Failure, style: Style): string[] {
  const addsNothing = stack.every((frame) => frame.file === place?.file && frame.line === place.line);
  return addsNothing ? [] : stack.map((frame) => style.dim(frameText(frame)));
}

/** Whether two failures are on one source line, which need not be shown again. */
export function isOnSameLine({ place }: Failure, other: Failure | undefined): boolean {
  return place !== undefined && place.file === other?.place?.file && place.line === other.place.line;
}

function failingLineOf({ source, place }: Failure): Failure['source'] {
  const line = source?.lines[(place?.line ?? 0) - source.start];
  return line === undefined ? undefined : { start: place!.line!, lines: [line] };
}

// A cause shows only what is new: its own notes, its own line and its own frames.
function causeLines(cause: Failure, effect: Failure, view: ReportView): string[] {
  const [headline, ...rest] = messageLines(cause, view);
  const source = isOnSameLine(cause, effect) ? undefined : failingLineOf(cause);
  const shared = new Set(effect.stack?.map(frameText));
  const stack = cause.stack?.filter((frame) => !shared.has(frameText(frame)));
  const details = detailLines({ ...cause, source, stack, notes: [] }, view);
  const body = [...rest, ...noteLines(cause, view), ...details];
  return [`${view.style.yellow('caused by')} ${headline}`, ...indented(body)];
}

function noteLines({ notes = [] }: Failure, view: ReportView): string[] {
  return notes.flatMap((note) => limitLines(linesOf(note), view));
}

/** The groups that are not empty, with a blank line between them. */
export function paragraphs(groups: readonly (readonly string[])[]): string[] {
  return groups.filter((lines) => lines.length > 0).flatMap((lines, index) => (index === 0 ? lines : ['', ...lines]));
}

export function messageLines(failure: Pick<Failure, 'message'>, view: ReportView): string[] {
  return limitLines(linesOf(failure.message), view);
}

/** All of a failure but its message: place, source, values, notes, stack and causes. */
export function detailLines(failure: Failure, view: ReportView): string[] {
  const { style } = view;
  const place = failure.place ? [`${style.dim('at')} ${style.cyan(placeText(failure.place))}`] : [];
  return paragraphs([
    [...place, ...sourceLines(failure, style)],
    comparisonLines(failure, view),
    noteLines(failure, view),
    stackLines(failure, style),
    ...(failure.causes ?? []).map((cause) => causeLines(cause, failure, view)),
  ]);
}
