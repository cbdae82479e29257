// The schemas of data that comes back from a file or a child process.
import type { RunEvent, RunInfo, ShardInfo, Summary, Timeline } from '../../model/event.js';
import type { Entry, Failure, SuiteResult, TestResult } from '../../model/result.js';
import { arrayOf, BOOLEAN, either, matches, objectWith, oneOf, type Schema, TEXT, where } from '../../model/schema.js';

const NUMBER = where('a number, 0 or more', (value) => Number.isFinite(value) && Number(value) >= 0);
const TEXTS = arrayOf(TEXT);
const PLACE = objectWith({ file: TEXT }, { line: NUMBER, column: NUMBER, name: TEXT });
const DIFF_LINE = objectWith({ side: oneOf('same', 'got', 'expected', 'gap'), text: TEXT }, { span: arrayOf(NUMBER) });
const FAILURE: Schema<Failure> = objectWith(
  { message: TEXT },
  {
    place: PLACE,
    source: objectWith({ start: NUMBER, lines: TEXTS }),
    path: TEXT,
    got: TEXT,
    expected: TEXT,
    diff: arrayOf(DIFF_LINE),
    notes: TEXTS,
    stack: arrayOf(PLACE),
    causes: arrayOf(where('a failure', (cause) => matches(FAILURE, cause))),
  },
);

const DIRECTIVES = { skip: TEXT, todo: TEXT, phase: TEXT };
const ENTRIES = arrayOf(where('an entry', (value) => matches(ENTRY, value)));
export const ENTRY: Schema<Entry> = either<Entry[]>(
  objectWith({ kind: oneOf('assertion'), passed: BOOLEAN }, { name: TEXT, failure: FAILURE, ...DIRECTIVES }),
  objectWith({ kind: oneOf('subtest'), passed: BOOLEAN, name: TEXT, entries: ENTRIES }, DIRECTIVES),
  objectWith({ kind: oneOf('error'), failure: FAILURE }, { phase: TEXT }),
  objectWith({ kind: oneOf('diag', 'note', 'stdout', 'stderr'), text: TEXT }),
);

const NODE = { id: TEXT, name: TEXT, fullName: TEXT, file: TEXT };
const STATUS = oneOf('passed', 'failed', 'skipped', 'todo');
const RESULT = { ...NODE, status: STATUS, entries: ENTRIES, assertions: NUMBER, duration: NUMBER };

export const TEST_RESULT = objectWith<TestResult>(
  { ...RESULT, suite: TEXT, tags: TEXTS },
  { line: NUMBER, reason: TEXT, origin: TEXT, writtenAt: PLACE, retries: arrayOf(ENTRIES) },
);

export const SUITE_RESULT = objectWith<SuiteResult>(
  { ...RESULT, kind: oneOf('class', 'instance', 'block', 'file'), entriesBefore: NUMBER },
  { line: NUMBER, reason: TEXT },
);

export const TIMELINE = objectWith<Timeline>({ worker: NUMBER, start: NUMBER });

const SHARD = objectWith({ index: NUMBER, total: NUMBER, selection: TEXT }, { unmatched: TEXTS, mayBeEmpty: BOOLEAN });
export const SHARD_RUN = objectWith<RunInfo & { shard: ShardInfo }>(
  { root: TEXT, tests: NUMBER, deselected: NUMBER, jobs: NUMBER, shard: SHARD, rerun: TEXTS },
  { seed: NUMBER },
);

export const SUMMARY = objectWith<Summary>(
  { passed: BOOLEAN, counts: objectWith({ methods: NUMBER, failed: NUMBER }), notRun: NUMBER, duration: NUMBER },
  { stopped: TEXT },
);

/** An event that belongs to no suite. */
export const RUN_LEVEL_EVENT = either<RunEvent[]>(
  objectWith({ type: oneOf('late'), entry: ENTRY }, { owner: objectWith(NODE) }),
  objectWith({ type: oneOf('output'), stream: oneOf('stdout', 'stderr'), text: TEXT }),
  objectWith({ type: oneOf('warning'), message: TEXT }, { place: PLACE }),
);
