import { stripVTControlCharacters } from 'node:util';
import type { DiffLine, Entry, Failure, Frame, Place } from './events.js';

/** One failure, as the editor shows it. Paths are relative to the project's root. */
export interface Message {
  text: string;
  place?: Place | undefined;
  diff?: { expected: string; actual: string } | undefined;
  stack: Frame[];
}

export function placeText({ file, line, column }: Place): string {
  return [file, line, line && column].filter(Boolean).join(':');
}

// The diff has the whole values, while `got` and `expected` may be only the first difference.
function diffOf({ got, expected, diff = [] }: Failure): Message['diff'] {
  const without = (other: DiffLine['side']) =>
    diff.flatMap(({ side, text }) => (side === other ? [] : text)).join('\n');
  const whole = { expected: without('got'), actual: without('expected') };
  if (whole.expected !== whole.actual) return whole;
  return got !== undefined && expected !== undefined && got !== expected ? { expected, actual: got } : undefined;
}

function detailLines(failure: Failure): string[] {
  const { got, expected, notes = [], causes = [] } = failure;
  const values = diffOf(failure) ? [] : Object.entries({ got, expected }).filter(([, value]) => value !== undefined);
  return [
    ...values.map(([name, value]) => `${name}: ${value}`),
    ...notes,
    ...causes.flatMap((cause) => [
      `Caused by ${cause.message}${cause.place ? ` (${placeText(cause.place)})` : ''}`,
      ...detailLines(cause),
    ]),
  ];
}

function messageOf(context: readonly string[], failure: Failure = { message: '' }): Message {
  const headline = [...new Set([...context, failure.message])].filter(Boolean).join(': ') || 'failed';
  const text = stripVTControlCharacters([headline, ...detailLines(failure)].join('\n'));
  return { text, place: failure.place, diff: diffOf(failure), stack: failure.stack ?? [] };
}

// An assertion with no description is named by its own source text, which the editor is showing already.
function isNamedByItsSource({ name = '', failure }: { name?: string; failure?: Failure }): boolean {
  const { source, place } = failure ?? {};
  const code = source?.lines[(place?.line ?? 0) - source.start]?.slice((place?.column ?? 1) - 1);
  return name.includes('(') && code?.startsWith(name.slice(0, name.indexOf('(') + 1)) === true;
}

/** A message for each entry that fails its test. `context` goes before each, such as the name of a subtest. */
export function messagesOf(entries: readonly Entry[], context: readonly string[] = []): Message[] {
  return entries.flatMap((entry) => {
    if ('text' in entry || (entry.kind !== 'error' && (entry.passed || entry.todo !== undefined))) return [];
    const outer = entry.phase && entry.phase !== 'load' ? [...context, `in ${entry.phase}`] : context;
    if (entry.kind === 'error') return messageOf(outer, entry.failure);
    const named = isNamedByItsSource(entry) ? outer : [...outer, entry.name ?? ''];
    if (entry.kind === 'assertion') return messageOf(named, entry.failure);
    const inner = messagesOf(entry.entries, named);
    return inner.length > 0 ? inner : messageOf(named);
  });
}

/** A message with its place, for where there is only text. */
export function messageText({ text, place }: Message): string {
  return place ? `${text}\nat ${placeText(place)}` : text;
}

/** What a test printed, with its `diag` and `note` lines. */
export function printedText(entries: readonly Entry[]): string {
  const textOf = (entry: Entry): string => {
    if (entry.kind === 'subtest') return printedText(entry.entries);
    if (!('text' in entry)) return '';
    return entry.kind === 'stdout' || entry.kind === 'stderr' ? entry.text : `${entry.text}\n`;
  };
  return entries.map(textOf).join('');
}
