import { ResultTree } from '../../../src/model/result-tree.js';
import { isFailing } from '../../../src/model/result.js';

export const passing = (name = 'holds') => ({ kind: 'assertion', passed: true, name });
export const printed = (text, kind = 'stdout') => ({ kind, text });

export function failing(name, failure = {}) {
  const place = { file: 't/TestsFor/A.ts', line: 4, column: 3 };
  return { kind: 'assertion', passed: false, name, failure: { message: 'The values differ', place, ...failure } };
}

export function thrown(message, phase, failure = {}) {
  return { kind: 'error', phase, failure: { message, ...failure } };
}

/** A test for `eventsOf`. Its status follows from its entries unless `more` gives one. */
export function aTest(name, entries = [passing()], more = {}) {
  return { name, entries, tags: [], ...more };
}

export function aSuite(name, children, more = {}) {
  return { name, children, kind: 'class', entries: [], entriesBefore: 0, ...more };
}

function eventsFor({ children, timeline, ...node }, suite) {
  const fullName = suite ? `${suite}.${node.name}` : node.name;
  const info = { id: fullName, fullName, file: 't/TestsFor/A.ts', ...node };
  const inner = (children ?? []).flatMap((child) => eventsFor(child, fullName));
  const failed = node.entries.some(isFailing) || inner.some(({ result }) => result?.status === 'failed');
  const assertions = node.entries.filter(({ kind }) => kind === 'assertion').length;
  const result = { status: failed ? 'failed' : 'passed', duration: 1, assertions, ...info };
  if (!children) return [{ type: 'test:end', result: { suite, ...result } }];
  return [{ type: 'suite:start', suite: info }, ...inner, { type: 'suite:end', result, timeline }];
}

/** The events of a whole run. Each part is a suite or, when it has a `type`, an event as it stands. */
export function eventsOf(parts, { stopped, ...run } = {}) {
  const body = parts.flatMap((part) => (part.type ? part : eventsFor(part)));
  const tests = body.filter(({ type }) => type === 'test:end').length;
  const info = { root: '/project', tests, deselected: 0, jobs: 1, rerun: ['testsfor'], ...run };
  const events = [{ type: 'run:start', run: info }, ...body];
  const results = new ResultTree();
  for (const event of events) results.add(event);
  return [...events, { type: 'run:end', summary: results.summarize(250, stopped) }];
}

/** A failure that comes after the test `fullName` has ended. */
export function lateIn(fullName, entry) {
  return { type: 'late', owner: { id: fullName, name: fullName, fullName, file: 't/TestsFor/A.ts' }, entry };
}

/** What a reporter writes for the events. */
export function reportOf(makeReporter, events, context = {}) {
  let text = '';
  const plain = { color: false, verbose: false, showTiming: false, statistics: false, columns: () => undefined };
  const reporter = makeReporter({ ...plain, write: (more) => (text += more), ...context });
  const results = new ResultTree();
  for (const event of events) {
    results.add(event);
    reporter.onEvent(event, results);
  }
  return text;
}

/** Text that would break or forge a result in TAP, XML, HTML, an annotation or a terminal, if it were not escaped. */
export const AWKWARD = [
  'a # SKIP b',
  'a \\# TODO b\\',
  'one\nok 2 - forged\n1..9\nBail out!',
  '    not ok 1\r  ---\r\n',
  'Subtest: x',
  'ends with {',
  '#@ {"summary":{}}',
  '\x1b[2J\0 \ud800 \uffff \u2028 ]]> <a b="c"> &amp;',
  '</script><img src=x onerror="document.title=1"><!--',
  '::error::forged %0A ##[error]x, y',
  'key: |-\n\n  "quoted": [',
];

/** A run with every kind of result: 4 passed, 5 failed, 3 skipped. */
export function mixedRun(run) {
  const blocked = { status: 'failed', blocked: true };
  return eventsOf(
    [
      { type: 'output', stream: 'stdout', text: 'loading\n' },
      aSuite('TestsForA', [
        aTest('test_passes', [passing(), printed('hello\n')], { tags: ['fast'], duration: 12.5 }),
        aTest('test_fails', [passing(), failing('the answer', { got: '41', expected: '42' }), printed('clue\n')]),
        aTest('test_skips', [], { status: 'skipped', reason: 'no database' }),
        aTest('test_todo', [failing('someday')], { status: 'todo', reason: 'not built' }),
        aTest('test_done', [passing()], { reason: 'was broken' }),
        aTest('test_flaky', [passing()], { retries: [[failing('first try')]] }),
        aTest('test_late'),
      ]),
      aSuite('TestsForB', [aTest('test_one', [], blocked), aTest('test_two', [], blocked)], {
        entries: [thrown('Error: no server', 'test_startup')],
        entriesBefore: 1,
      }),
      aSuite('TestsForC', [aTest('test_fine')], { entries: [thrown('Error: leak', 'test_shutdown')] }),
      aSuite('TestsForD', [], { status: 'skipped', reason: 'no tests' }),
      lateIn('TestsForA.test_late', thrown('Error: stray')),
      { type: 'warning', message: 'testSaves is not a test', place: { file: 't/TestsFor/A.ts', line: 9 } },
    ],
    run,
  );
}

/** One failing test for each awkward text, which is its name, its message, its values and its output. */
export function awkwardRun(run) {
  const testOf = (text) => {
    const failure = { message: text, got: text, expected: text, path: text, notes: [text] };
    return aTest(text, [printed(text), failing(text, failure), printed(text, 'diag')], { tags: [text] });
  };
  return eventsOf([aSuite('TestsForA', AWKWARD.map(testOf))], run);
}
