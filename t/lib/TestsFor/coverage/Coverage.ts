import fs from 'node:fs';
import { Tags, TestClass, is, isDeeply, like, ok, unlike } from 'testsfor';
import { Project, treeOf } from '../../support/project.js';
import { testClass } from '../../support/sources.js';

const SIGN = `export interface Signed {
  sign: number;
}
export function sign(n: number): number {
  if (n < 0) {
    return -1;
  }
  return n === 0 ? 0 : 1;
}
`;

const calls = (name, n) =>
  testClass(name, `test_it() { ok(sign(${n}) < 2) }`, `import { sign } from '../../src/sign.js';`);
const APP = { 'src/sign.ts': SIGN, ...calls('A', 2) };

/** The records of lcov.info by file: `lines` as `line:count`, the counts of `branches`, and those of `functions`. */
function recordsOf(project) {
  const records = project.read('coverage/lcov.info').split('end_of_record\n').slice(0, -1);
  const all = (record, pattern) => Array.from(record.matchAll(pattern), (found) => found.slice(1).join(':')).join(' ');
  return Object.fromEntries(
    records.map((record) => [
      /^SF:(.*)/m.exec(record)[1].replaceAll('\\', '/'),
      {
        lines: all(record, /^DA:(\d+),(\d+)$/gm),
        branches: all(record, /^BRDA:.*,(\d+)$/gm),
        functions: all(record, /^FNDA:(\d+),/gm),
      },
    ]),
  );
}

async function measured(files, args = []) {
  using project = new Project(files);
  const { status, output } = await project.run(['--coverage', ...args]);
  is(status, 0, output);
  return recordsOf(project);
}

const loads = (file, body = '') =>
  testClass('A', `async test_it() { ${body}; ok(it) }`, `import * as it from '../../${file}';`);

@Tags('slow')
export class TestsForCoverage extends TestClass {
  async test_counts_lines_branches_and_functions_of_the_source() {
    using project = new Project(APP);
    // The plain runs leave bytecode in the cache, which has no counters.
    await project.run();
    await project.run();
    const { stdout } = await project.run(['--coverage']);
    isDeeply(recordsOf(project), { 'src/sign.ts': { lines: '5:1 6:0 8:1', branches: '0 1 0 1', functions: '1' } });
    like(stdout, /^src\/sign\.ts +66\.6% +66\.6% +50% +100% +6$/m);
    like(stdout, /\n1 passed, 0 failed, 0 skipped\n$/);
    like(project.read('coverage/index.html'), /sign\.ts\.html/);
    like(project.read('coverage/sign.ts.html'), /not covered" *> *return -1;/);
  }

  async test_adds_up_workers_and_isolated_files() {
    const files = { ...APP, ...calls('B', -2), ...calls('C', 3) };
    for (const args of [[], ['--isolate'], ['--jobs', '2'], ['--jobs', '2', '--isolate']]) {
      const expected = { lines: '5:3 6:1 8:2', branches: '1 2 0 2', functions: '3' };
      isDeeply(await measured(files, args), { 'src/sign.ts': expected }, args.join(' '));
    }
  }

  async test_measures_commonjs_and_plain_javascript() {
    const body = 'function pick(a) {\r\n  if (a)\r\n    return "é😀";\r\n  return 2;\r\n}\r\n';
    const records = await measured({
      'package.json': '{}',
      'lib/common.js': `${body}module.exports = pick;`,
      'lib/large.cjs': `${body}module.exports = pick; // ${'.'.repeat(100_000)}`,
      'lib/a module.mjs': `export default ${body}`,
      ...testClass(
        'A',
        `test_it() { is(require('../../lib/common.js')(0) + require('../../lib/large.cjs')(0) + pick(0), 6) }`,
        `import pick from '../../lib/a module.mjs';`,
      ),
    });
    is(records['lib/common.js'].lines, '2:1 3:0 4:1 6:1');
    isDeeply(records['lib/large.cjs'], records['lib/common.js']);
    is(records['lib/a module.mjs'].lines, '2:1 3:0 4:1');
  }

  async test_does_not_count_what_the_compiler_adds() {
    const source = `export enum Color { Red }
enum Hidden { A }
export namespace Space { export const one = Hidden.A; }
const mark = (..._: unknown[]): any => undefined;
@mark export class Marked {
  @mark field = 1;
  accessor unused = 2;
  @mark method(_color: Color, _other?: Marked) {
    using _nothing = null;
    return this;
  }
}
export class NeverBuilt extends Marked { @mark static made() {} }
export class Neither extends Marked { @mark other() {} }
`;
    const files = {
      'src/a.ts': source,
      ...loads('src/a.js', 'new it.Marked().method(); it.NeverBuilt.made(); it.Neither.prototype.other()'),
    };
    for (const legacy of [false, true]) {
      const compilerOptions = { experimentalDecorators: legacy, emitDecoratorMetadata: legacy };
      const records = await measured({ ...files, 'tsconfig.json': JSON.stringify({ compilerOptions }) }, [
        '--coverage-threshold',
        '100',
      ]);
      is(records['src/a.ts'].branches, '');
      is(records['src/a.ts'].functions.split(' ').length, 4);
    }
  }

  async test_mends_the_count_that_v8_loses_after_a_nested_condition() {
    const source = `export function f(a) {
  if (a) return 1;
  const b = a === 0 ? 1 : a === null ? 2 : 3;
  return b;
}`;
    const records = await measured({ 'src/a.js': source, ...loads('src/a.js', 'it.f(1)') });
    is(records['src/a.js'].lines, '2:1 3:0 4:0');
  }

  async test_keeps_its_counts_when_a_debugger_comes_and_goes() {
    const body = `const session = new Session(); session.connect(); session.post('Debugger.enable'); session.disconnect(); debugger;`;
    const debugs = testClass('B', `test_it() { ${body} ok(1) }`, `import { Session } from 'node:inspector';`);
    is((await measured({ ...APP, ...debugs }))['src/sign.ts'].lines, '5:1 6:0 8:1');
  }

  async test_obeys_comments_that_ignore_code() {
    const source = `export const one = 1;
/* v8 ignore next */
export function a() {
  return 1;
}
// c8 ignore start
export const b = () => 2;
// c8 ignore stop
export const c = () => {
  return 3;
};
/* istanbul ignore if */
if (!one)
  throw one;
switch (one) {
  case 1: break;
  /* v8 ignore next */
  default: throw one;
}
`;
    const files = {
      'src/a.ts': source,
      'src/b.ts': '/* istanbul ignore file */\nexport const b = 1;',
      ...loads('src/a.js'),
    };
    isDeeply(await measured(files, ['--coverage-include', 'src']), {
      'src/a.ts': { lines: '1:1 9:1 10:0 13:1 15:1 16:1', branches: '1', functions: '0' },
    });
  }

  async test_chooses_the_files() {
    const files = {
      ...APP,
      ...testClass('B', 'test_it() { ok(help) }', `import { help } from '../help.js';`),
      't/help.ts': 'export const help = 1;',
      'src/unused.ts': 'export function unused() {\n  return 1;\n}',
      'src/only-types.ts': 'export type A = 1;',
      'testsfor.config.ts': `import { sign } from './src/sign.js'; export default { timeout: sign(1) * 60000 };`,
    };
    const byDefault = await measured(files);
    isDeeply(Object.keys(byDefault), ['src/sign.ts']);
    is(byDefault['src/sign.ts'].lines, '5:1 6:0 8:1', 'though the configuration loaded it first');
    const all = await measured(files, ['--coverage-include', '**/*.ts']);
    isDeeply(Object.keys(all), ['src/sign.ts', 'src/unused.ts']);
    is(all['src/unused.ts'].lines, '2:0');
    const args = ['--coverage-include', 'src', '--coverage-include', 't/help.ts', '--coverage-exclude', '**/sign.*'];
    isDeeply(Object.keys(await measured(files, args)), ['src/unused.ts', 't/help.ts']);
  }

  async test_fails_below_a_threshold_in_every_reporter() {
    using project = new Project(APP);
    const reporters = ['tap', 'junit=junit', 'json=json', 'dot=dot'].flatMap((name) => ['--reporter', name]);
    const { status, stdout, stderr } = await project.run([
      '--coverage-threshold',
      'lines=70,branches=50',
      ...reporters,
    ]);
    is(status, 1);
    is(treeOf(stdout, 1), 'ok TestsForA, not ok coverage');
    like(stderr, /^All files +66\.6%/m, 'the table keeps out of TAP');
    for (const report of [stdout, ...['junit', 'json', 'dot'].map((name) => project.read(name))]) {
      like(report, /66\.66% of lines are covered \(2 of 3\), below the threshold of 70%/);
      unlike(report, /of branches/);
    }
  }

  async test_keeps_json_on_standard_output_whole() {
    using project = new Project({ ...APP, 'testsfor.config.json': '{ "coverageThreshold": { "functions": 100 } }' });
    const { status, stdout } = await project.run(['--coverage', '--reporter', 'json']);
    is(status, 0);
    ok(JSON.parse(stdout));
  }

  async test_meets_no_threshold_by_measuring_nothing() {
    using project = new Project(testClass('A', 'test_it() { ok(1) }'));
    const { status, stdout } = await project.run(['--coverage-threshold', '1']);
    is(status, 1);
    like(stdout, /No source file was measured/);
  }

  async test_tells_what_it_could_not_do() {
    using project = new Project({ ...APP, 'src/broken.ts': 'export const = ;', coverage: 'a file' });
    const { status, stdout } = await project.run(['--coverage-include', 'src']);
    is(status, 1);
    like(stdout, /Coverage leaves out src\/broken\.ts: .*does not compile/);
    like(stdout, /Cannot write the reports in coverage\//);
  }

  async test_refuses_wrong_options() {
    using project = new Project(APP);
    for (const [flag, value, message] of [
      ['--coverage-threshold', '101', /must be a percentage/],
      ['--coverage-threshold', 'line=90', /any of lines, statements/],
      ['--coverage-include', 'scr', /'scr' matches no source file/],
    ]) {
      const { status, stderr } = await project.run([flag, value]);
      is(status, 2);
      like(stderr, message);
    }
    ok(!fs.existsSync(project.path('coverage')));
  }
}
