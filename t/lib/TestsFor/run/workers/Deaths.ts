import { is, like, Tags, TestClass } from 'testsfor';
import { testClass, testFile } from '../../../support/sources.js';
import { classes, inWorkers } from '../../../support/workers.js';

const OTHERS = classes('CD', () => `test_a() { ok(1) }`);
const OTHERS_PASS = 'ok TestsForC { ok test_a }, ok TestsForD { ok test_a }';
const KILL = `process.kill(process.pid, 'SIGKILL')`;

/** Both workers meet `culprit`, so the other classes need replacements. */
async function lose(culprit, args, options) {
  const members = `test_before() { ok(1) } async test_culprit() { ${culprit} } test_after() { ok(1) }`;
  const run = await inWorkers({ ...classes('AB', () => members), ...OTHERS }, args, options);
  const lost = '{ ok test_before, not ok test_culprit, not ok test_after, not ok the worker [^}]+}';
  like(run.tree, new RegExp(`^not ok TestsForA ${lost}, not ok TestsForB ${lost}, ${OTHERS_PASS}$`));
  is(run.status, 1);
  return run.stdout;
}

@Tags('slow')
export class TestsForWorkerDeaths extends TestClass {
  async test_killed() {
    like(await lose(KILL), process.platform === 'win32' ? /the worker exited/ : /the worker was killed by SIGKILL/);
  }

  async test_asked_to_end() {
    if (process.platform === 'win32') this.test_skip('Windows has no signals to catch');
    like(await lose(`process.kill(process.pid, 'SIGTERM'); await sleep(60_000)`), /interrupted by SIGTERM/);
  }

  async test_out_of_memory() {
    const env = { NODE_OPTIONS: '--max-old-space-size=48' };
    const tap = await lose(`for (const all = []; ; ) all.push(new Array(1e5).fill(1))`, [], { env });
    like(tap, /the worker ran out of memory/);
    like(tap, /FATAL ERROR/);
  }

  async test_endless_loop() {
    like(await lose(`for (;;);`, ['--timeout', '1000']), /in a synchronous loop[^]*A\.ts:1/);
  }

  async test_a_promise_that_cannot_settle_costs_no_worker() {
    const run = await inWorkers(testClass('A', `test_a() { return new Promise(() => {}) } test_b() { ok(1) }`), [
      '--timeout',
      '0',
    ]);
    is(run.tree, 'not ok TestsForA { not ok test_a, ok test_b }');
  }

  async test_in_a_hook_of_the_class() {
    const run = await inWorkers({
      ...testClass('A', `test_startup() { ${KILL} } test_a() { ok(1) }`),
      ...testClass('B', `test_shutdown() { ${KILL} } test_a() { ok(1) }`),
      ...OTHERS,
    });
    like(
      run.tree,
      /^not ok TestsForA { not ok test_a, not ok [^}]+}, not ok TestsForB { ok test_a, not ok [^}]+}, ok TestsForC/,
    );
  }

  async test_deep_in_blocks() {
    const inner = `describe('inner', () => { it('culprit', () => ${KILL}) }); describe('next', () => { it('b', () => ok(1)) })`;
    const run = await inWorkers(testFile('A', `describe('outer', () => { it('a', () => ok(1)); ${inner} })`), [], {
      depth: 3,
    });
    like(run.tree, /^not ok outer { ok a [^}]*}, not ok inner { not ok culprit }, not ok next { not ok b }/);
  }

  async test_among_concurrent_tests() {
    const tests = `async test_a() { await sleep(60_000) } async test_b() { await sleep(1); ${KILL} }`;
    const run = await inWorkers(testClass('A', `static concurrency = 2; ${tests}`));
    is(run.tree, 'not ok TestsForA { not ok test_a, not ok test_b }');
    like(run.stdout, /any of them may be the cause/);
  }

  async test_after_its_last_class() {
    const run = await inWorkers(testClass('A', `test_a() { ok(1); setTimeout(() => ${KILL}, 300) }`));
    is(run.status, 1);
    like(run.stdout, /outside any test/);
  }

  async test_a_worker_that_cannot_start_fails_each_class() {
    const files = { ...OTHERS, 'up.ts': `export default () => { process.env.NODE_OPTIONS = '--no-such-flag' }` };
    const run = await inWorkers(files, ['--global-setup', 'up.ts']);
    like(run.tree, /not ok TestsForC { not ok test_a.*not ok TestsForD { not ok test_a/);
    like(run.stdout, /no-such-flag/);
  }
}
