import fs from 'node:fs';
import { Tags, TestClass, Timeout, is, isDeeply, like, unlike } from 'testsfor';
import { colorByDefault } from '../../../../src/report/style.js';
import { Project, BIN, treeOf } from '../../support/project.js';
import { testClass } from '../../support/sources.js';

const GREEN = testClass('A', `test_a() { log('ran'); ok(1) }`);
const RED = testClass('A', `\ntest_a() { fail('::error::forged\\n::warning::too ##[error]x') }`);
const ACTIONS = { env: { GITHUB_ACTIONS: 'true', GITHUB_WORKSPACE: '' } };
const reporters = (...specs) => specs.flatMap((spec) => ['--reporter', spec]);

@Timeout(60_000)
@Tags('slow')
export class TestsForOpenReporters extends TestClass {
  async test_several_reporters_at_once() {
    using project = new Project(RED);
    const { status, stdout } = await project.run(
      reporters('junit=out/a.xml', 'json=a.json', 'html=a.html', 'tap=a.tap'),
    );
    is(status, 1);
    like(stdout, /\n0 passed, 1 failed, 0 skipped\n$/);
    like(project.read('out/a.xml'), /<failure[^]*<\/testsuites>\n$/);
    like(project.read('a.html'), /0 passed, 1 failed[^]*<\/html>\n$/);
    is(JSON.parse(project.read('a.json')).counts.failed, 1);
    is(treeOf(project.read('a.tap')), 'not ok TestsForA { not ok test_a }');
  }

  async test_a_wrong_choice_is_found_before_any_test_runs() {
    using project = new Project({
      ...GREEN,
      'none.js': 'export const a = 1;',
      'bad.js': 'throw new Error("broken");',
      'empty.js': 'export default () => ({});',
    });
    for (const [specs, message] of [
      [['junti'], /no reporter "junti".*junit/],
      [['junit='], /needs a file name/],
      [['junit=package.json/a.xml'], /Cannot write the report file/],
      [['tap', 'json=-'], /both write to stdout/],
      [['tap=a', 'json=./a'], /its own file/],
      [['./gone.ts'], /no reporter module "\.\/gone\.ts"/],
      [['./none.js'], /default export/],
      [['./empty.js'], /has no onEvent/],
      [['./bad.js'], /bad\.js did not load.*broken/],
    ]) {
      const { status, stderr, log } = await project.run(reporters(...specs));
      isDeeply([status, log], [2, ''], specs.join(' '));
      like(stderr, message);
    }
  }

  async test_colour_follows_the_flag_then_the_environment() {
    using project = new Project(GREEN);
    const isColored = async (args, env) => (await project.run(args, { env })).stdout.includes('\x1b[');
    is(await isColored([], {}), false);
    is(await isColored([], { FORCE_COLOR: '1' }), true);
    is(await isColored(['--no-color'], { FORCE_COLOR: '1' }), false);
    is(await isColored(['--color'], { NO_COLOR: '1' }), true);
  }

  test_the_colour_variables_mean_what_they_mean_to_node() {
    for (const FORCE_COLOR of ['', '1', '2', '3', 'true'])
      is(colorByDefault(false, { FORCE_COLOR, NO_COLOR: '1' }), true);
    for (const FORCE_COLOR of ['0', 'false', 'no', '4']) is(colorByDefault(true, { FORCE_COLOR }), false);
    is(colorByDefault(true, { NODE_DISABLE_COLORS: '1' }), false);
    is(colorByDefault(true, { NODE_DISABLE_COLORS: '' }), true);
  }

  async test_prove_gets_tap() {
    using project = new Project(GREEN);
    like((await project.run([], { env: { HARNESS_ACTIVE: '1' } })).stdout, /^TAP version 13\n/);
  }

  async test_github_actions_gets_annotations_and_only_ours() {
    using project = new Project(RED);
    const { stdout } = await project.run(reporters('dot'), ACTIONS);
    isDeeply(stdout.match(/^\s*::\w+ ?[^,:]*,?(line=\d+)?/gm), ['::error file=t/TestsFor/A.ts,line=2']);
    unlike(stdout.replace(/^::error.*/m, ''), /##\[/);
    like(stdout, /\n0 passed, 1 failed, 0 skipped\n$/);
  }

  async test_no_format_in_a_github_log_holds_a_command() {
    using project = new Project(
      testClass('A', `test_a() { console.log('a\\n::error::x ##[error]y'); fail('##[error]') }`),
    );
    const logs = {};
    for (const name of ['tap', 'junit', 'json', 'ndjson', 'html']) {
      logs[name] = (await project.run([...reporters(name), '--shard', '1/1'], ACTIONS)).stdout;
      unlike(logs[name], /##\[|^\s*::/m, name);
    }
    is(JSON.parse(logs.json).tests[0].entries[0].text, 'a\n::error::x ##[error]y\n');
    like(logs.junit, /\n&#58;:error::x ##&#91;error\]y/);
    project.write({ '1.tap': logs.tap });
    const merged = JSON.parse((await project.run(['merge', '1.tap', ...reporters('json')])).stdout);
    isDeeply(merged.tests[0].entries, JSON.parse(logs.json).tests[0].entries);
  }

  async test_annotations_keep_out_of_a_format() {
    using project = new Project(RED);
    const { stdout, stderr } = await project.run(reporters('json'), ACTIONS);
    is(JSON.parse(stdout).passed, false);
    like(stderr, /^::error file=/);
  }

  async test_a_typescript_reporter_gets_the_events_and_is_waited_for() {
    using project = new Project({
      ...GREEN,
      'mine.ts': `import type { ReporterFactory } from 'testsfor';
        const types: string[] = [];
        export default (({ write }) => ({ async onEvent({ type }) {
          types.push(type);
          if (type === 'run:end') write(await new Promise<string>((done) => setTimeout(done, 50, types.join(' '))));
        } })) satisfies ReporterFactory;`,
    });
    const { status, stdout } = await project.run(reporters('./mine.ts'));
    isDeeply([status, stdout], [0, 'run:start suite:start test:start test:end suite:end run:end']);
  }

  async test_a_reporter_may_use_the_console() {
    const reporter = `export default () => ({ async onEvent({ type }) { console.log(type); await null; console.log('after', type); } });`;
    using project = new Project({ ...GREEN, 'mine.js': reporter });
    const { status, stdout } = await project.run(reporters('./mine.js', 'json=a.json'));
    is(status, 0);
    isDeeply(stdout.match(/^(after )?test:.*/gm).sort(), [
      'after test:end',
      'after test:start',
      'test:end',
      'test:start',
    ]);
    unlike(project.read('a.json'), /test:start/);
  }

  async test_a_reporter_cannot_change_the_verdict() {
    const reporter = `export default () => ({ onEvent(event) {
      if (event.result) event.result.status = 'passed';
      if (event.summary) event.summary.passed = true;
    } });`;
    using project = new Project({ ...RED, 'mine.js': reporter });
    const { status, stdout } = await project.run(reporters('./mine.js', 'tap'));
    isDeeply([status, treeOf(stdout)], [1, 'not ok TestsForA { not ok test_a }']);
  }

  async test_a_fault_in_a_reporter_fails_the_run_and_spares_the_others() {
    for (const body of [
      'throw new Error("oops")',
      'return Promise.reject(null)',
      'return new Promise(() => {})',
      'process.exit(0)',
      'setImmediate(() => { throw 1 })',
    ]) {
      using project = new Project({ ...GREEN, 'mine.js': `export default () => ({ onEvent() { ${body} } });` });
      const { status, stdout, stderr } = await project.run(reporters('./mine.js', 'pretty'));
      is(status, 1, body);
      like(stdout, /^1 passed/m);
      like(stderr, /The reporter \.\/mine\.js failed/);
    }
  }

  async test_a_full_disk_fails_the_run() {
    if (!fs.existsSync('/dev/full')) this.test_skip('there is no /dev/full');
    using project = new Project(GREEN);
    const { status, stderr } = await project.run(reporters('junit=/dev/full'));
    is(status, 1);
    like(stderr, /The reporter junit failed: ENOSPC/);
  }

  async test_a_slow_reader_gets_everything_and_a_closed_one_is_quiet() {
    using project = new Project(testClass('A', `test_a() { for (let i = 0; i < 20000; i++) pass('assertion ' + i) }`));
    const slow = project.start(process.execPath, [BIN, ...reporters('tap')]);
    slow.child.stdout.once(
      'data',
      () => setTimeout(() => slow.child.stdout.resume(), 500) && slow.child.stdout.pause(),
    );
    like((await slow.done).stdout.slice(-200), /ok 20000 - assertion 19999\n[^]*\n1\.\.1\n$/);
    const closed = project.start(process.execPath, [BIN, ...reporters('tap')]);
    closed.child.stdout.once('data', () => closed.child.stdout.destroy());
    is((await closed.done).stderr, '');
  }

  async test_a_reporter_is_a_class_an_object_or_a_module() {
    const onEvent = (word) => `onEvent({ type }) { if (type === 'run:end') console.log('${word}') }`;
    using project = new Project({
      ...GREEN,
      'class.js': `export default class { ${onEvent('class')} }`,
      'object.js': `export default { ${onEvent('object')} }`,
      'module.js': `export function ${onEvent('module')}`,
    });
    for (const kind of ['class', 'object', 'module'])
      is((await project.run(reporters(`./${kind}.js`))).stdout, `${kind}\n`);
  }
}
