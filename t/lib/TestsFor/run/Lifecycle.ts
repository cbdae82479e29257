import fc from 'fast-check';
import { Tags, TestClass, is, isDeeply } from 'testsfor';
import { Project } from '../../support/project.js';
import { testClass } from '../../support/sources.js';

const SEED = 20_261_221;
const PROJECTS = 12;
const CLASSES = 25;

// An action is what one hook or body does: some assertions, perhaps a clean-up, and then one way of ending.
const action = (endings) =>
  fc.record({
    assertions: fc.array(fc.constantFrom(true, true, true, true, true, true, false), { maxLength: 2 }),
    delay: fc.constantFrom(undefined, undefined, 0, 2),
    defer: fc.constantFrom(undefined, undefined, undefined, 'return', 'return', 'throw'),
    ending: fc.constantFrom(...Array(9).fill('return'), ...endings),
  });
const opening = action(['throw', 'throwFalsy', 'exit', 'skip', 'skip']);
const closing = action(['throw']);

const sampleClass = fc.record({
  runHooksOnSkip: fc.boolean(),
  ...Object.fromEntries(['startup', 'setup'].map((hook) => [hook, fc.option(opening, { freq: 2 })])),
  ...Object.fromEntries(['teardown', 'shutdown'].map((hook) => [hook, fc.option(closing, { freq: 2 })])),
  tests: fc.array(
    fc.record({
      body: opening,
      plan: fc.constantFrom(undefined, undefined, 1, 2),
      mark: fc.constantFrom('', '', '', '', 'Skip', 'Todo'),
    }),
    { minLength: 1, maxLength: 3 },
  ),
});

const ENDINGS = {
  return: '',
  throw: `throw new Error('x')`,
  throwFalsy: 'throw 0',
  exit: 'process.exit(0)',
  skip: `this.test_skip('x')`,
};

function methodSource(name, word, { assertions, delay, defer, ending }) {
  const statements = [
    `log('${word}')`,
    defer && `this.test_defer(() => { log('~${word}'); ${ENDINGS[defer]} })`,
    delay !== undefined && `await sleep(${delay})`,
    ...assertions.map((passes) => `ok(${passes})`),
    ENDINGS[ending],
  ];
  return `${delay === undefined ? '' : 'async '}${name}() { ${statements.filter(Boolean).join('; ')} }`;
}

function classSource(sample) {
  const hooks = ['startup', 'setup', 'teardown', 'shutdown'].filter((hook) => sample[hook]);
  const tests = sample.tests.map(
    ({ body, plan, mark }, n) =>
      `${mark && `@${mark}('x')`} @Tests(${plan ?? ''}) ${methodSource(`t${n}`, `t${n}`, body)}`,
  );
  const members = [...hooks.map((hook) => methodSource(`test_${hook}`, hook, sample[hook])), ...tests];
  return `static runHooksOnSkip = ${sample.runHooksOnSkip}; ${members.join('\n')}`;
}

/** The documented lifecycle, with nothing from the harness: what one level logs, and how it ends. */
function modelLevel(log, [before, after], sample, inside) {
  const state = { failed: false, skipped: false };
  const deferred = [];
  const perform = (word, step) => {
    if (!step) return true;
    log.push(word);
    if (step.defer) deferred.unshift([word, step.defer]);
    if (step.assertions.includes(false) || !['return', 'skip'].includes(step.ending)) state.failed = true;
    if (step.ending === 'skip') state.skipped = true;
    return step.ending === 'return';
  };
  const isReady = perform(before, sample[before]);
  const skippedEarly = state.skipped;
  const inner = inside(isReady, perform, state);
  if (!skippedEarly || sample.runHooksOnSkip) perform(after, sample[after]);
  for (const [word, ending] of deferred) {
    log.push(`~${word}`);
    if (ending === 'throw') state.failed = true;
  }
  return { ...state, inner };
}

function modelTest(log, sample, { body, plan, mark }, name) {
  if (mark === 'Skip') return 'skip';
  const {
    failed,
    skipped,
    inner: bodyFailed,
  } = modelLevel(log, ['setup', 'teardown'], sample, (isReady, perform, state) => {
    if (!isReady) return false;
    const hooksFailed = state.failed;
    state.failed = false;
    const ran = perform(name, body);
    const count = body.assertions.length;
    const isWrong = state.failed || (ran && (plan === undefined ? count === 0 : count !== plan));
    state.failed = hooksFailed;
    return isWrong;
  });
  if (failed || (bodyFailed && mark !== 'Todo')) return 'not ok';
  if (skipped && !bodyFailed) return 'skip';
  return mark === 'Todo' ? 'todo' : 'ok';
}

function modelClass(log, sample) {
  const { failed, skipped, inner } = modelLevel(log, ['startup', 'shutdown'], sample, (isReady, _perform, state) =>
    sample.tests.map((test, n) =>
      isReady ? modelTest(log, sample, test, `t${n}`) : state.skipped ? 'skip' : 'not ok',
    ),
  );
  return { verdict: failed || inner.includes('not ok') ? 'not ok' : skipped ? 'skip' : 'ok', tests: inner };
}

function readTree(tree) {
  return [...tree.matchAll(/(not ok|ok|skip) TestsForC\d+(?: \{ (.*?) \}(?=, [a-z ]+ TestsForC|$))?/g)].map(
    ([, verdict, inside = '']) => ({
      verdict,
      tests: [...inside.matchAll(/(?:^|, )(not ok|ok|skip|todo) t\d(?=,|$)/g)].map((match) => match[1]),
    }),
  );
}

@Tags('slow')
export class TestsForLifecycle extends TestClass {
  async test_random_suites_agree_with_a_model() {
    const projects = fc.sample(fc.array(sampleClass, { minLength: CLASSES, maxLength: CLASSES }), {
      seed: SEED,
      numRuns: PROJECTS,
    });
    for (const [index, samples] of projects.entries()) {
      // Every other project keeps only the classes that pass, so that status 0 is tried as well.
      const kept = samples.filter((sample) => index % 2 === 0 || modelClass([], sample).verdict !== 'not ok');
      const log = [];
      const expected = kept.map((sample) => modelClass(log, sample));
      using project = new Project(
        Object.assign({}, ...kept.map((sample, n) => testClass(`C${10 + n}`, classSource(sample)))),
      );
      const result = await project.tap(['--pass-with-no-tests']);
      isDeeply(result.log.split(' ').filter(Boolean), log, `project ${index}: the order of hooks`);
      isDeeply(readTree(result.tree), expected, `project ${index}: the verdicts in TAP`);
      is(result.status, expected.some(({ verdict }) => verdict === 'not ok') ? 1 : 0, `project ${index}: the status`);
    }
  }
}
