// Makes small suites that each have one planted fault, and says whom a correct run must name for it.
import { Project } from './project.js';
import { source, testFile } from './sources.js';

/** mock-fs does not load on every Node. */
export const HAS_MOCK_FS = parseInt(process.versions.node) < 22;

function randomFrom(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  const next = () => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), 1 | state);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), 61 | mixed);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
  return (choices) => choices[Math.floor(next() * choices.length)];
}

/** Statements that go wrong before they end. */
const AT_ONCE = {
  assertion: `is(1, 2)`,
  throw: `throw new Error('planted')`,
  deepThrow: `descend(40)`,
  nodeAssert: `assert.equal(1, 2)`,
  exit: `process.exit(0)`,
  caughtExit: `try { process.exit(0) } catch {}`,
  subtest: `subtest('part', () => is(1, 2))`,
};

/** Statements that go wrong a moment later. */
const LATER = {
  rejection: `Promise.reject(new Error('planted'))`,
  timer: `setTimeout(() => { throw new Error('planted') })`,
  tick: `process.nextTick(() => { throw new Error('planted') })`,
  microtask: `queueMicrotask(() => { throw new Error('planted') })`,
  unawaited: `is(sleep(1), 2)`,
  asyncHelper: `checkLater()`,
  asyncThrow: `throwLater()`,
};

const FAULTS = { ...AT_ONCE, ...LATER, falsy: `throw 0`, rethrow: `if (error) throw error` };
const WITH_A_STACK = Object.keys({ ...AT_ONCE, ...LATER });

/** Where a fault may be, with the faults that suit the place. */
const PLACES = {
  ...Object.fromEntries(
    ['body', 'setup', 'teardown', 'defer', 'fixture', 'startup', 'shutdown', 'load'].map((place) => [
      place,
      [...WITH_A_STACK, 'falsy'],
    ]),
  ),
  hang: ['assertion'],
  afterItsEnd: WITH_A_STACK,
  listener: [...WITH_A_STACK, 'rethrow', 'rethrow'],
  poolCallback: [...WITH_A_STACK, 'rethrow', 'rethrow'],
  sharedHandler: WITH_A_STACK,
};
const SHARED = ['listener', 'poolCallback', 'sharedHandler'];

/** The test before the culprit: its decorator and its last statement. None of them fails the run. */
const NEIGHBOURS = {
  passing: ['', 'ok(1)'],
  todo: [`@Todo('later')`, 'fail()'],
  timedOutTodo: [`@Todo('later') @Timeout(1)`, 'await new Promise(() => {})'],
  flaky: ['@Retry(1)', 'ok(++tries > 1)'],
  skipping: ['', `this.test_skip('no')`],
};

/** What an application, or a careless test, does to the process. */
const HABITS = {
  none: '',
  exitsOnError: `for (const event of EVENTS) process.prependOnceListener(event, exit);`,
  exitsLater: `for (const event of EVENTS) process.once(event, exitLater);`,
  rethrows: `for (const event of EVENTS) process.prependOnceListener(event, rethrow);`,
  swallows: `for (const event of EVENTS) process.once(event, () => {});`,
  captures: `process.setUncaughtExceptionCaptureCallback(() => {});`,
  removesAll: `for (const event of EVENTS) process.removeAllListeners(event);`,
  removesEach: `for (const event of EVENTS) for (const one of process.listeners(event)) process.off(event, one);`,
  endsStdout: `process.stdout.end('the end');`,
  ...(HAS_MOCK_FS && { mocksFs: `mockFs({});` }),
};

const HELPERS = source(`import { EventEmitter } from 'node:events';
  process.setMaxListeners(0);
  export const EVENTS = ['uncaughtException', 'unhandledRejection'];
  export function rethrow(error) { throw error }
  export const exit = () => process.exit(1), exitLater = () => setImmediate(exit);
  export function descend(depth) { if (depth === 0) throw new Error('planted'); descend(depth - 1) }
  export async function checkLater() { await sleep(1); is(1, 2) }
  export async function throwLater() { await sleep(1); throw new Error('planted') }
  export class Connection extends EventEmitter {
    calls = [];
    open(handler) {
      this.handler ??= handler;
      this.timer ??= setInterval(() => {
        const error = new Error('planted');
        this.calls.shift()?.(error);
        this.emit('row', error);
      }, 1);
    }
    request(done) { this.calls.push(() => { done(); this.handler() }) }
    close() { clearInterval(this.timer) }
  }`);

/** What a spec block can express: the options of its neighbours, and the places that only a class has. */
const BLOCK_NEIGHBOURS = { passing: '{}', todo: '{ todo: true }', timedOutTodo: '{ todo: true, timeout: 1 }' };
const ONLY_IN_CLASSES = ['setup', 'teardown', 'defer', 'fixture'];

/** The choices for one suite. */
export function faultFrom(seed) {
  const pick = randomFrom(seed);
  const place = pick([...Object.keys(PLACES), ...SHARED, ...SHARED]);
  const concurrency = pick([1, 1, 3]);
  const style = pick(['class', 'instancePerTest', ONLY_IN_CLASSES.includes(place) ? 'class' : 'block']);
  const neighbours = Object.keys(style === 'block' ? BLOCK_NEIGHBOURS : NEIGHBOURS);
  return {
    seed,
    style,
    place,
    concurrency,
    fault: pick(PLACES[place]),
    // A limit of 1 ms would hold for the making of a test's own instance too.
    neighbour: pick(neighbours.filter((name) => style !== 'instancePerTest' || name !== 'timedOutTodo')),
    // A test that takes the listeners away is entitled to the errors, for as long as it runs.
    habit: pick(Object.keys(HABITS).filter((habit) => concurrency === 1 || habit !== 'removesEach')),
    opener: pick(['neighbour', 'neighbour', 'startup', 'file']),
    isRetried: pick([false, false, style !== 'block']),
  };
}

function textOf({ seed, style, place, fault, neighbour, habit, opener, concurrency, isRetried }) {
  const code = FAULTS[fault];
  const at = (wanted, text = code) => (place === wanted ? `${text};` : '');
  const open = (wanted) => (SHARED.includes(place) && opener === wanted ? `connection.open(handler);` : '');
  const waitFor = (call) => `await new Promise((done) => ${call})`;
  const [mark, ending] = NEIGHBOURS[neighbour];
  const startup = `${open('startup')} ${at('startup')}`;
  const shutdown = `await sleep(3); connection.close(); ${at('shutdown')}`;
  const before = `${open('neighbour')} ${HABITS[habit]} ${concurrency > 1 ? 'await sleep(8);' : ''} ${ending}`;
  const culprit = `ok(1); ${at('body')} ${at('hang', 'await new Promise(() => {})')}
    ${at('fixture', 'this.fixture')} ${at('defer', `this.test_defer(() => { ${code} })`)}
    ${at('afterItsEnd', `setTimeout(function poll() { if (!hasEnded) return setTimeout(poll); ${code} })`)}
    ${at('listener', waitFor(`connection.once('row', (error) => { done(); ${code} })`))}
    ${at('poolCallback', waitFor(`connection.calls.push((error) => { done(); ${code} })`))}
    ${at('sharedHandler', waitFor('connection.request(done)'))}`;
  const after = 'hasEnded = true; await sleep(2); ok(1)';
  const isCulprit = `this.test_report.currentMethod.name === 'test_culprit'`;
  const asClass = `export class TestsFor${seed} extends TestClass {
    static concurrency = ${concurrency}; static instancePerTest = ${style === 'instancePerTest'};
    @Fixture({ scope: 'test' }) get fixture() { ${at('fixture')} return 1 }
    test_startup() { ${startup} }
    @Timeout(9000) test_setup() { if (${isCulprit}) { ${at('setup')} } }
    @Timeout(9000) test_teardown() { if (${isCulprit}) { ${at('teardown')} } }
    async test_shutdown() { ${shutdown} }
    ${mark} async test_before() { ${before} }
    ${isRetried ? '@Retry(1)' : ''} ${place === 'hang' ? '@Timeout(5)' : ''} async test_culprit() { ${culprit} }
    async test_after() { ${after} }
  }`;
  const asBlock = `describe('TestsFor${seed}', { concurrency: ${concurrency} }, () => {
    beforeAll(() => { ${startup} });
    afterAll(async () => { ${shutdown} });
    it('test_before', ${BLOCK_NEIGHBOURS[neighbour]}, async () => { ${before} });
    it('test_culprit', { timeout: ${place === 'hang' ? 5 : 9000} }, async () => { ${culprit} });
    it('test_after', async () => { ${after} });
  });`;
  return `import assert from 'node:assert'; ${habit === 'mocksFs' ? `import mockFs from 'mock-fs';` : ''}
    import { checkLater, Connection, descend, EVENTS, exit, exitLater, rethrow, throwLater } from '../faults.js';
    const connection = new Connection(); let tries = 0, hasEnded = false;
    function handler() { ${at('sharedHandler')} }
    ${open('file')} ${style === 'block' ? asBlock : asClass} ${at('load')}`;
}

/** Whom the report may name for the fault. It must name one of them, and nobody else. */
function suspectsOf({ seed, place, opener, concurrency }) {
  const [suite, file] = [`TestsFor${seed}`, `t/TestsFor/${seed}.ts`];
  const culprit = `${suite}.test_culprit`;
  const opened = { neighbour: `${suite}.test_before`, startup: suite, file }[opener];
  if (place === 'load') return [file];
  if (place === 'startup' || place === 'shutdown') return [suite];
  // The documented limits: a handler stays with its opener, and so does a callback while the opener is still running.
  if (place === 'sharedHandler') return [opened];
  return SHARED.includes(place) && opener === 'neighbour' && concurrency > 1 ? [culprit, opened] : [culprit];
}

function namedIn({ tests, suites, stray }) {
  const hasOwnFailure = ({ entries, late }) =>
    late?.length > 0 || entries.some((entry) => entry.kind === 'error' || entry.passed === false);
  return [
    ...tests.filter(({ status, blocked }) => status === 'failed' && !blocked),
    ...suites.filter(hasOwnFailure),
    ...stray.map(({ owner }) => owner ?? { fullName: 'the run' }),
  ].map(({ fullName }) => fullName);
}

const MODES = [[], ['--jobs', '2'], ['--isolate'], ['--retries', '1'], ['--jobs', '2', '--isolate']];

/** Runs `size` suites in one command, and returns what the run got wrong. Batches differ in their options. */
export async function checkBatch(batch, size) {
  const faults = Array.from({ length: size }, (_, index) => faultFrom(batch * 1000 + index));
  const files = Object.assign({ 't/faults.ts': HELPERS }, ...faults.map((one) => testFile(one.seed, textOf(one))));
  using project = new Project(files).link('mock-fs');
  const mode = MODES[batch % MODES.length];
  const { status, output } = await project.run([...mode, '--reporter', 'dot', '--reporter', 'json=report.json']);
  const label = `batch ${batch} (${mode.join(' ')})`;
  if (status !== 1 || !/\d+ passed, \d+ failed/.test(output)) return [`${label}: status ${status}\n${output}`];
  const report = JSON.parse(project.read('report.json'));
  if (report.stopped) return [`${label}: stopped, because ${report.stopped}`];
  const named = new Set(namedIn(report));
  const missed = faults.filter((one) => !suspectsOf(one).some((name) => named.has(name)));
  const suspects = new Set(faults.flatMap(suspectsOf));
  const choicesOf = (name) => JSON.stringify(faults.find(({ seed }) => seed === Number(/\d+/.exec(name)?.[0])));
  return [
    ...missed.map((one) => `${label}: missed ${JSON.stringify(one)}`),
    ...[...named].filter((name) => !suspects.has(name)).map((name) => `${label}: blamed ${name} ${choicesOf(name)}`),
  ];
}
