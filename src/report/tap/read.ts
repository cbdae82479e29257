import { inspect } from 'node:util';
import type { Result } from 'tap-parser';
import { type AssertionEntry, type Entry, type Failure, isFailing, type Place } from '../../model/result.js';
import { isText } from '../entries.js';
import { matches } from '../../model/schema.js';
import { isRecord } from '../../model/values.js';
import { ENTRY } from './schemas.js';
import { DETAIL_MARK } from './write.js';
import { type ParsedTap, parseTap } from './parse.js';

/** A program's TAP output. It passed if no entry is failing, there is no problem, and it did not bail out. */
export interface TapReading {
  /** Its results, comments (as notes) and other lines (as printed text), in order. */
  entries: Entry[];
  /** Why the stream is not complete, valid TAP. Each follows a subject: "printed no plan after 2 results". */
  problems: string[];
  /** The reason, perhaps empty, when its plan is `1..0`. */
  skip?: string;
  /** The reason, perhaps empty, when it bailed out. */
  bailOut?: string;
}

// The field names used by TAP 14, node:test, node-tap and tape.
const KEYS = {
  message: ['message', 'error'],
  place: ['at', 'location'],
  got: ['got', 'found', 'actual'],
  expected: ['expected', 'wanted'],
};
const NOISE = new Set(['duration_ms', 'type', 'failureType']);

function asText(value: unknown): string {
  return typeof value === 'string' ? value : inspect(value, { depth: 8 });
}

// A place is text such as `file:line:column`, or a map of those three.
function placeOf(value: unknown): Place | undefined {
  if (isRecord(value)) {
    const { fileName, lineNumber, columnNumber, file = fileName, line = lineNumber, column = columnNumber } = value;
    if (typeof file !== 'string' || file === '') return undefined;
    const [atLine, atColumn] = [line, column].map((given) => (/^[1-9]\d*$/.test(asText(given)) ? Number(given) : 0));
    return { file, ...(atLine && { line: atLine, ...(atColumn && { column: atColumn }) }) };
  }
  const match = typeof value === 'string' ? /^(?:.*\()?(.+?):(\d+)(?::(\d+))?\)?$/.exec(value) : null;
  if (!match) return undefined;
  return { file: match[1]!, line: Number(match[2]), ...(match[3] && { column: Number(match[3]) }) };
}

function failureFrom(diagnostics: unknown): Failure {
  if (typeof diagnostics !== 'object') return { message: asText(diagnostics) };
  const fields = new Map(Object.entries(diagnostics ?? {}).filter(([key]) => !NOISE.has(key)));
  const take = <T>(keys: string[], read: (value: unknown) => T | undefined): T | undefined => {
    const key = keys.find((name) => fields.has(name));
    const value = key === undefined ? undefined : read(fields.get(key));
    if (value !== undefined) fields.delete(key!);
    return value;
  };
  const failure: Failure = {
    message: take(KEYS.message, asText) ?? '',
    place: take(KEYS.place, placeOf),
    path: take(['path'], asText),
    got: take(KEYS.got, asText),
    expected: take(KEYS.expected, asText),
  };
  const notes = [...fields].map(([key, value]) => `${key}: ${asText(value).trimEnd().replaceAll('\n', '\n  ')}`);
  return notes.length > 0 ? { ...failure, notes } : failure;
}

function assertionFrom({ ok, name, skip, todo, diag }: Result): AssertionEntry {
  const entry: AssertionEntry = { kind: 'assertion', passed: ok };
  if (name) entry.name = name;
  if (skip && ok) entry.skip = skip === true ? '' : skip;
  if (todo) entry.todo = todo === true ? '' : todo;
  if (!ok) entry.failure = failureFrom(diag);
  return entry;
}

// A subtest passes only if its own test point and everything in it say so.
function subtestFrom(inner: ParsedTap, point: Result | undefined): Entry {
  const entries = entriesOf(inner);
  const problems = point || inner.bailOut !== undefined ? inner.problems : ['was cut short'];
  for (const problem of problems) entries.push({ kind: 'error', failure: { message: `The subtest ${problem}` } });
  const { failure, ...result } = point ? assertionFrom(point) : { passed: false, failure: undefined };
  const isExplained = entries.some(isFailing);
  if (failure?.message && !isExplained) entries.push({ kind: 'error', failure });
  return { name: inner.name, ...result, kind: 'subtest', passed: result.passed && !isExplained, entries };
}

function addComment(entries: Entry[], comment: string): void {
  const last = entries.at(-1);
  if (last?.kind === 'assertion' && last.failure && comment.startsWith(DETAIL_MARK)) {
    (last.failure.notes ??= []).push(comment.slice(DETAIL_MARK.length));
  } else entries.push({ kind: 'note', text: comment.replace(/^# ?/, '') });
}

// Data may add detail to the test point above it, but never changes a verdict.
function addExact(entries: Entry[], entry: unknown): void {
  if (!matches(ENTRY, entry)) return;
  const last = entries.at(-1);
  if (isText(entry)) entries.push(entry);
  else if (last?.kind === 'assertion' && isFailing(last) === isFailing(entry)) entries[entries.length - 1] = entry;
}

function entriesOf({ items }: ParsedTap): Entry[] {
  const entries: Entry[] = [];
  for (const item of items) {
    if ('comment' in item) addComment(entries, item.comment);
    else if ('data' in item) addExact(entries, item.data.entry);
    else if ('extra' in item) entries.push({ kind: 'stdout', text: item.extra });
    else entries.push(item.inner ? subtestFrom(item.inner, item.point) : assertionFrom(item.point!));
  }
  return entries;
}

/** Turns any program's TAP, whole or cut short, into entries. Importing this loads tap-parser, so import it late. */
export function readTap(text: string): TapReading {
  const level = parseTap(text);
  const { problems, skip, bailOut } = level;
  return { entries: entriesOf(level), problems, skip, bailOut };
}
