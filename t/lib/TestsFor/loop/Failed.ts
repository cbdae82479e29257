import fs from 'node:fs';
import { is, like, Tags, TestClass, Timeout, unlike } from 'testsfor';
import { Project } from '../../support/project.js';
import { testClass, testFile } from '../../support/sources.js';

/** A test that logs its name, and fails if the variable BAD holds that name. */
const method = (name) => `test_${name}() { log('${name}'); ok(!process.env.BAD?.includes('${name}')) }`;
const SUITE = { ...testClass('A', method('a') + method('b')), ...testClass('C', method('c')) };
const bad = (names) => ({ env: { BAD: names } });

@Timeout(60_000)
@Tags('slow')
export class TestsForFailed extends TestClass {
  project;

  start(files = {}) {
    this.project = new Project({ ...SUITE, ...files });
    this.test_defer(() => this.project[Symbol.dispose]());
    return this.project;
  }

  failed(args = [], options = {}) {
    return this.project.run(['--failed', ...args], options);
  }

  async test_reruns_failures_until_they_pass() {
    await this.start(testClass('Z', method('z'), `log('loaded');`)).run([], bad('bc'));
    is((await this.project.run(['list', '--failed'])).stdout, 'TestsForA.test_b\nTestsForC.test_c\n');
    const again = await this.failed([], bad('c'));
    is(`${again.status} ${again.log}`, '1 b c');
    is((await this.failed()).log, 'c');
    const idle = await this.failed();
    is(`${idle.status} ${idle.log}`, '0 ');
    like(idle.stdout, /No failure is on record\. Nothing to run\./);
  }

  async test_nothing_to_do_sets_nothing_up_and_still_reports() {
    const project = this.start({ 'setup.ts': `export default () => { throw new Error('set up') };` });
    const { status, tree } = await project.tap(['--failed', '--global-setup', 'setup.ts']);
    is(`${status} ${tree}`, '0 ');
  }

  async test_a_partial_run_forgets_only_what_it_reran() {
    const project = this.start();
    await project.run([], bad('abc'));
    for (const args of [
      ['A.test_a'],
      ['--include', 'test_a'],
      ['Nobody'],
      ['--failed', '--exclude', '_[bc]'],
      ['list'],
    ])
      await project.run(args);
    const { log, stdout } = await this.failed();
    is(log, 'b c');
    unlike(stdout, /no longer/);
  }

  async test_tests_that_never_ran() {
    await this.start().run(['--bail'], bad('b'));
    is((await this.failed()).log, 'b c');
  }

  async test_failures_outside_a_test_body() {
    const breaks = (code) => `if (process.env.BAD) ${code};`;
    await this.start({
      ...testClass('Load', method('l') + method('m'), breaks(`throw new Error('load')`)),
      ...testClass('Shut', `${method('s')} test_shutdown() { ${breaks(`throw new Error('down')`)} }`),
      ...testClass('Start', `${method('t')} test_startup() { ${breaks(`throw new Error('up')`)} }`),
      ...testClass('Tardy', `test_y() { log('y'); ok(1); ${breaks('setTimeout(() => ok(0), 20)')} } ${method('z')}`),
      ...testClass(
        'Varied',
        `static instances() { ${breaks(`throw new Error('none')`)} return { one: {} } } ${method('v')}`,
      ),
    }).run([], bad('-'));
    await this.project.run(['Load.test_l']);
    is((await this.failed()).log, 'l m s t y v');
    is((await this.failed()).log, '');
  }

  async test_a_run_that_crashes_or_cannot_start_leaves_its_files() {
    const project = this.start({
      ...testClass('B', `test_k() { if (process.env.BAD) process.kill(process.pid, 'SIGKILL'); ok(1) }`),
      'setup.ts': `export default () => { throw new Error('no') };`,
    });
    await project.run([], bad('-'));
    is((await this.failed()).log, 'a b c');
    await project.run(['--global-setup', 'setup.ts', 'C']);
    is((await this.failed()).log, 'c');
  }

  async test_instances_blocks_and_namesakes() {
    await this.start({
      ...testClass(
        'I',
        `static instances = { x: { n: 'x' }, y: { n: 'y' } }; @Has() n; test_i() { log(this.n); is(this.n, 'x') }`,
      ),
      ...testFile(
        'spec',
        `describe('a::b', () => { it('same', () => { log(1); ok(1) }); it('same', () => { log(2); ok(0) }) });`,
      ),
    }).run();
    is((await this.failed()).log, 'y 2');
  }

  async test_says_what_no_longer_exists() {
    const project = this.start();
    await project.run([], bad('abc'));
    project.write(testClass('A', method('a') + method('renamed')));
    fs.rmSync(project.path('t/TestsFor/C.ts'));
    const { status, log, stdout } = await this.failed();
    is(`${status} ${log}`, '0 a');
    like(stdout, /TestsForA\.test_b .*no longer exists in t\/TestsFor\/A\.ts[^]*TestsForC\.test_c .*no longer exists/);
    like((await this.failed()).stdout, /No failure is on record/);
  }

  async test_a_record_of_another_version_runs_everything() {
    const project = this.start();
    await project.run([], bad('a'));
    const folder = 'node_modules/.cache/testsfor-failed';
    const record = `${folder}/${fs.readdirSync(project.path(folder))[0]}`;
    for (const text of [JSON.stringify({ ...JSON.parse(project.read(record)), version: 2 }), '{"vers']) {
      project.write({ [record]: text });
      const { log, stdout } = await this.failed();
      is(log, 'a b c');
      like(stdout, /Running everything: the record/);
    }
  }
}
