import { cmpOk, is, isDeeply, Tags, TestClass } from 'testsfor';
import { BIN, CHECKOUT, Project } from '../../../support/project.js';
import { source, testClass, testFile } from '../../../support/sources.js';

// Every event whose order is promised, less what differs from run to run.
const RECORDER = `export default ({ write }) => ({
  wantsPassing: true,
  onEvent(event) {
    const steady = (key, value) => (['duration', 'timeline', 'jobs'].includes(key) ? undefined : value);
    if (event.type !== 'test:start') write(JSON.stringify(event, steady) + '\\n');
  },
});`;

const MIXED = {
  'lib/shared.ts': source(`describe('shared', () => { it('runs once', () => ok(1)) });`),
  ...testClass(
    'Diff',
    `test_a() { console.log('out'); console.error('err'); isDeeply({ a: [1n] }, { a: ['\\ud800'] }) }`,
  ),
  ...testClass('Hooks', `test_startup() { throw new Error('no', { cause: 1 }) } test_a() { ok(1) }`),
  ...testClass(
    'Marks',
    `@Skip('s') test_a() {} @Todo('t') test_b() { fail() } n = 0; @Retry(1) test_c() { ok(this.n++) } @Tags('slow') test_d() {}`,
  ),
  ...testClass('Cases', `static instances = { one: { n: 1 }, two: { n: 2 } }; @Has() n; test_a() { is(this.n, 1) }`),
  ...testClass('None', `static instances = []; test_a() {}`),
  ...testClass('Empty', ``, `console.log('loading');`),
  ...testClass(
    'Alone',
    `@Tags('noparallel') test_a() { process.exit(3) } test_b() { subtest('s', () => { diag('d'); ok(0) }) }`,
  ),
  ...testClass('Mistaken', `test_a = 1; testB() {}`),
  ...testFile('Broken', `throw new Error('at load')`),
  ...testFile(
    'Twins',
    `import '../../lib/shared.ts'; for (const n of [0, 1]) describe('twin', () => { it('a', () => ok(n)); it('a', () => ok(1)) })`,
  ),
  ...testFile('Unshared', `import '../../lib/shared.ts'; describe('A first', () => { it('a', () => ok(1)) })`),
};

async function compare(project, args, cwd = '.') {
  project.write({ 'recorder.mjs': RECORDER });
  const eventsWith = async (jobs) => {
    const reporter = `${project.path('recorder.mjs')}=${project.path('events')}`;
    const script = `process.chdir(${JSON.stringify(cwd)}); process.argv.splice(1, 0, ''); require(${JSON.stringify(BIN)})`;
    const { status } = await project.node(['-e', script, '--', '--jobs', jobs, '--reporter', reporter, ...args]);
    return {
      status,
      events: project
        .read('events')
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line)),
    };
  };
  const serial = await eventsWith('1');
  isDeeply(await eventsWith('2'), serial);
  cmpOk(serial.events.at(-1).summary.counts.methods, '>', 10);
  return serial.status;
}

@Tags('slow')
export class TestsForSameAsSerial extends TestClass {
  async test_every_kind_of_result() {
    using project = new Project(MIXED);
    is(await compare(project, ['--exclude-tags', 'slow']), 1);
    is(await compare(project, ['--seed', '5', '--isolate']), 1);
  }

  async test_the_examples() {
    using project = new Project();
    is(await compare(project, ['--dir', 'examples'], CHECKOUT), 0);
  }

  async test_some_of_our_own_suites() {
    using project = new Project();
    is(
      await compare(project, ['t/lib/TestsFor/mock/Objects.ts', 't/lib/TestsFor/mock/Takeover.ts', 'MetaOf'], CHECKOUT),
      0,
    );
  }
}
