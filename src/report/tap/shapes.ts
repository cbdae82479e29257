import type { RunEvent, RunInfo, Summary } from '../../model/event.js';
import type { Entry, SuiteResult, TestResult } from '../../model/result.js';

// Data that comes back from a file or a child is checked, so that no reporter trips over it.
type Check = (value: unknown) => boolean;

const text: Check = (value) => typeof value === 'string';
const number: Check = (value) => Number.isFinite(value) && (value as number) >= 0;
const flag: Check = (value) => typeof value === 'boolean';

function oneOf(...choices: string[]): Check {
  return (value) => choices.includes(value as string);
}

function either(...checks: Check[]): Check {
  return (value) => checks.some((check) => check(value));
}

function listOf(check: Check): Check {
  return (value) => Array.isArray(value) && value.every(check);
}

function shape(required: Record<string, Check>, optional: Record<string, Check> = {}): Check {
  const [needed, allowed] = [Object.entries(required), Object.entries(optional)];
  return (value) => {
    if (typeof value !== 'object' || value === null) return false;
    const fields = value as Record<string, unknown>;
    return (
      needed.every(([key, check]) => check(fields[key])) &&
      allowed.every(([key, check]) => fields[key] === undefined || check(fields[key]))
    );
  };
}

const place = shape({ file: text }, { line: number, column: number, name: text });
const failure: Check = shape(
  { message: text },
  {
    place,
    source: shape({ start: number, lines: listOf(text) }),
    path: text,
    got: text,
    expected: text,
    diff: listOf(shape({ side: oneOf('same', 'got', 'expected', 'gap'), text }, { span: listOf(number) })),
    notes: listOf(text),
    stack: listOf(place),
    causes: listOf((cause) => failure(cause)),
  },
);

const directives = { skip: text, todo: text, phase: text };
const entries = listOf((value) => entry(value));
const entry: Check = either(
  shape({ kind: oneOf('assertion'), passed: flag }, { name: text, failure, ...directives }),
  shape({ kind: oneOf('subtest'), passed: flag, name: text, entries }, directives),
  shape({ kind: oneOf('error'), failure }, { phase: text }),
  shape({ kind: oneOf('diag', 'note', 'stdout', 'stderr'), text }),
);

const node = { id: text, name: text, fullName: text, file: text };
const outcome = { status: oneOf('passed', 'failed', 'skipped', 'todo'), entries, assertions: number, duration: number };
const shard = shape({ index: number, total: number, selection: text }, { unmatched: listOf(text), mayBeEmpty: flag });

export const isEntry = entry as (value: unknown) => value is Entry;

export const isTestResult = shape(
  { ...node, ...outcome, suite: text, tags: listOf(text) },
  { line: number, reason: text, origin: text, writtenAt: place, retries: listOf(entries) },
) as (value: unknown) => value is TestResult;

export const isSuiteResult = shape(
  { ...node, ...outcome, kind: oneOf('class', 'instance', 'block', 'file'), entriesBefore: number },
  { line: number, reason: text },
) as (value: unknown) => value is SuiteResult;

export const isTimeline = shape({ worker: number, start: number }) as (
  value: unknown,
) => value is { worker: number; start: number };

export const isShardRun = shape(
  { root: text, tests: number, deselected: number, jobs: number, shard, rerun: listOf(text) },
  { seed: number },
) as (value: unknown) => value is RunInfo & Required<Pick<RunInfo, 'shard'>>;

export const isSummary = shape(
  { passed: flag, counts: shape({ methods: number, failed: number }), notRun: number, duration: number },
  { stopped: text },
) as (value: unknown) => value is Summary;

/** Whether it is an event that belongs to no suite. */
export const isLooseEvent = either(
  shape({ type: oneOf('late'), entry }, { owner: shape(node) }),
  shape({ type: oneOf('output'), stream: oneOf('stdout', 'stderr'), text }),
  shape({ type: oneOf('warning'), message: text }, { place }),
) as (value: unknown) => value is RunEvent;
