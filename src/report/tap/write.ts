import type { AssertionEntry, Entry, ErrorEntry, Failure, SubtestEntry } from '../../model/result.js';
import { failureOf, isText, joinPrinted } from '../entries.js';
import { detailLines } from '../format/failure-text.js';
import { NO_LIMITS, type ReportView } from '../format/view.js';
import { PLAIN } from '../style.js';
import { firstLine, linesOf, placeText, visible } from '../text.js';

/** `prove` rejects version 14, though it ignores the subtests that 14 describes. */
export const TAP_HEADER = 'TAP version 13\n';

/** Starts a comment that holds JSON for `merge` or `readTap`. Users' text cannot forge one, as it always follows `# `. */
export const DATA_MARK = '#@ ';

/** The version of the data that a shard's TAP carries for `merge`. */
export const TAP_DATA_VERSION = 1;

/** Starts the comments that explain the failing test point above them. */
export const DETAIL_MARK = '#   ';

// prove's YAML reader takes one-line scalars only, and gives up on very long ones.
const LONGEST_SCALAR = 2000;
const VIEW: ReportView = { style: PLAIN, limits: NO_LIMITS, verbose: true };

/** What a test point says. */
export interface TestPoint {
  ok: boolean;
  name?: string | undefined;
  skip?: string | undefined;
  todo?: string | undefined;
  /** Milliseconds. */
  time?: number | undefined;
}

interface LevelOptions {
  /** Whether failures and text go as data, which `readTap` gives back exactly, instead of as text for people. */
  exact?: boolean;
  indent?: string;
  /** The reason of a todo around this level. Its failures carry it, or parsers would count them. */
  outerTodo?: string | undefined;
}

// A brace at the end of a line would open a buffered subtest.
function escape(text: string): string {
  return visible(text).replace(/[\\#]/g, '\\$&').trim().replace(/\{$/, '\\x7b');
}

function directive(word: string, reason: string): string {
  return ` # ${word} ${escape(reason)}`.trimEnd();
}

function scalarOf(text: string | undefined): string | undefined {
  const lines = text && text.length <= LONGEST_SCALAR ? linesOf(text) : [];
  return lines.length === 1 ? lines[0] : undefined;
}

/** The line that ends a TAP stream early. No plan may come before or after it. */
export function bailOutLine(reason: string): string {
  return `${`Bail out! ${visible(reason).replaceAll('\\', '\\\\')}`.trimEnd()}\n`;
}

/** Writes one level of TAP: a whole stream, without its header, or a subtest. */
export class TapLevel {
  #count = 0;

  constructor(
    private readonly write: (text: string) => void,
    private readonly options: LevelOptions = {},
  ) {}

  /** Adds an entry as a test point, a subtest or comments. */
  entry(entry: Entry): void {
    if (isText(entry) && this.options.exact) this.data({ entry });
    else if (isText(entry)) this.comment(entry.text);
    else if (entry.kind === 'subtest') this.#subtest(entry);
    else this.#result(entry);
  }

  entries(entries: readonly Entry[]): void {
    for (const entry of joinPrinted(entries)) this.entry(entry);
  }

  comment(text: string): void {
    for (const line of linesOf(text)) this.#line(line.startsWith('Subtest') ? `#  ${line}` : `# ${line}`.trimEnd());
  }

  /** The JSON is plain ASCII, and has no `##[`, which GitHub would read as a command. */
  data(value: object): void {
    const escapeCharacter = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
    this.#line(DATA_MARK + JSON.stringify(value).replace(/[^ -~]|(?<=##)\[/g, escapeCharacter));
  }

  point({ ok, name, skip, todo = ok ? undefined : this.options.outerTodo, time }: TestPoint): void {
    let line = `${ok ? 'ok' : 'not ok'} ${++this.#count}`;
    const description = name && escape(name);
    if (description) line += ` - ${description}`;
    if (skip !== undefined && ok) line += directive('SKIP', skip);
    else if (todo !== undefined) line += directive('TODO', todo);
    else if (time !== undefined) line += ` # time=${time.toFixed(3)}ms`;
    this.#line(line);
  }

  /** Explains the point just written: what fits on a line as YAML, for programs, and the rest as comments. */
  #explain(failure: Failure, phase?: string): void {
    const [message, ...more] = linesOf(failure.message);
    const { place, ...rest } = failure;
    const scalars = { message: scalarOf(message), phase: scalarOf(phase), at: place && scalarOf(placeText(place)) };
    const fields = Object.entries(scalars);
    const keys = ['path', 'got', 'expected'] as const;
    if (keys.every((key) => rest[key] === undefined || scalarOf(rest[key]) !== undefined)) {
      for (const key of keys) {
        fields.push([key, scalarOf(rest[key])]);
        delete rest[key];
      }
    }
    const yaml = fields.flatMap(([key, value]) => (value ? `${key}: ${JSON.stringify(value)}` : []));
    if (yaml.length > 0) for (const line of ['---', ...yaml, '...']) this.#line(`  ${line}`);
    const details = place ? detailLines({ ...rest, place }, VIEW).slice(1) : detailLines(rest, VIEW);
    const lines = [...(message && !scalars.message ? [message] : []), ...more, ...details];
    for (const line of lines) if (line !== '') this.#line(DETAIL_MARK + line);
  }

  /** Starts a subtest. End it with its `plan()`, then a `point` of this level. */
  open(name: string, outerTodo = this.options.outerTodo): TapLevel {
    this.#line(`# Subtest: ${escape(name)}`.trimEnd());
    return new TapLevel(this.write, { ...this.options, indent: `${this.options.indent ?? ''}    `, outerTodo });
  }

  /** By default, the plan is the number of points so far. */
  plan(count = this.#count, skip?: string): void {
    this.#line(`1..${count}${count === 0 && skip !== undefined ? directive('SKIP', skip) : ''}`);
  }

  #result(entry: AssertionEntry | ErrorEntry): void {
    const failure = failureOf(entry);
    if (entry.kind === 'error') {
      this.point({ ok: false, name: (entry.phase ? `${entry.phase}: ` : '') + firstLine(failure.message) });
    } else this.point({ ok: entry.passed, name: entry.name, skip: entry.skip, todo: entry.todo });
    if (entry.failure && this.options.exact) this.data({ entry });
    else if (entry.failure) this.#explain(failure, entry.phase);
  }

  #subtest({ passed, name, skip, todo, entries }: SubtestEntry): void {
    if (entries.length > 0) {
      const inner = this.open(name, todo);
      inner.entries(entries);
      inner.plan();
    }
    this.point({ ok: passed, name, skip, todo });
  }

  #line(line: string): void {
    this.write(`${this.options.indent ?? ''}${line}\n`);
  }
}
