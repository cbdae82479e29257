import { Tags, TestClass, is, like, unlike } from 'testsfor';
import { Project } from '../../support/project.js';
import { run, tap } from '../../support/running.js';
import { source, testClass } from '../../support/sources.js';

const SUITE = testClass('A', `@Tags('x') a() { log('a'); ok(1) } @Tags('y') b() { log('b'); ok(1) }`);

@Tags('slow')
export class TestsForOptions extends TestClass {
  async test_help_and_version() {
    const help = await run({}, ['--help']);
    is(help.status, 0);
    like(help.stdout, /--exclude-tags <expr>[^]*Examples:/);
    like((await run({}, ['--version'])).stdout, /^\d+\.\d+\.\d+\n$/);
  }

  async test_a_json_configuration_that_is_empty_or_broken() {
    const errorFor = async (text) => (await run({ ...SUITE, 'testsfor.config.json': text })).stderr;
    like(await errorFor(''), /^testsfor: testsfor\.config\.json is empty/);
    like(await errorFor('{\n"bail" }'), /load\. testsfor\.config\.json:2: invalid JSON/);
    like(await errorFor('[{}]'), /must be an object of options/);
  }

  async test_a_wrong_call_says_what_is_right() {
    using project = new Project(SUITE);
    for (const [args, message] of [
      [['--exclude-tag', 'x'], /Unknown option '--exclude-tag'.*--exclude-tags/],
      [['--timeout'], /--timeout needs a value/],
      [['--timeout', '5s'], /--timeout must be a whole number/],
      [['--order', 'radnom'], /Did you mean random\?/],
      [['--reporter', 'tpa'], /Did you mean tap\?/],
      [['--config', 'nope.ts'], /no file nope\.ts/],
      [['--tsconfig', 'nope.json'], /no file nope\.json/],
      [['--import', './nope.ts'], /nope\.ts/],
      [['-t', 'a'], /Unknown option '-t'\. Select by name with --include/],
      [['--max-workers=2'], /Use --jobs/],
      [['--passWithNoTests'], /Write --pass-with-no-tests\./],
      [['--coverage=false'], /--coverage takes no value\. Its opposite is --no-coverage\./],
      [['run'], /testsfor alone runs the tests/],
      [['--json'], /testsfor list/],
    ]) {
      const { status, output, log } = await project.run(args);
      is(`${status}${log}`, '2', args.join(' '));
      like(output, message);
      unlike(output, /^\s+at /m);
    }
  }

  async test_every_kind_of_configuration_file() {
    for (const [extension, text] of [
      ['ts', source(`export default defineConfig({ tags: 'x' as string });`)],
      ['mjs', `export default { tags: ['x'] }`],
      ['json', '\ufeff{\r\n // a comment\r\n "tags": ["x"],\r\n}'],
    ]) {
      is((await run({ ...SUITE, [`testsfor.config.${extension}`]: text })).log, 'a', extension);
    }
    is(
      (await run({ ...SUITE, 'package.json': '{}', 'testsfor.config.js': `module.exports = { tags: 'y' }` })).log,
      'b',
      'CommonJS',
    );
  }

  async test_flags_win() {
    const files = {
      ...testClass('A', 'test_a() { fail() } test_b() { log("b") }'),
      'testsfor.config.json': '{ "bail": true }',
    };
    is((await run(files)).log, '');
    is((await run(files, ['--no-bail'])).log, 'b');
    is((await run({ ...SUITE, 'testsfor.config.json': '{ "classes": "A.a" }' }, ['A.b'])).log, 'b');
  }

  async test_a_wrong_configuration_names_its_file() {
    for (const [files, message] of [
      [
        { 'testsfor.config.json': '{ "timout": 1 }' },
        /testsfor\.config\.json has the unknown key 'timout'. Did you mean timeout/,
      ],
      [{ 'testsfor.config.json': '{ "bail": "yes" }' }, /'bail' in testsfor\.config\.json must be true or false/],
      [{ 'testsfor.config.json': '{\n "bail" true }' }, /testsfor\.config\.json:2/],
      [{ 'testsfor.config.ts': '\nthrow new Error("oops")' }, /testsfor\.config\.ts:2: Error: oops/],
      [{ 'testsfor.config.ts': 'export const bail = true' }, /no default export/],
      [{ 'testsfor.config.ts': '', 'testsfor.config.js': '' }, /Both .* exist/],
    ]) {
      const { status, stderr } = await run({ ...SUITE, ...files });
      is(status, 2);
      like(stderr, message);
    }
  }

  async test_imports_and_global_setup_come_first() {
    const files = {
      ...testClass('A', `test_a() { log('a'); ok(1) }`, `log('load');`),
      'first.ts': source(`log('import');`),
      'setup.ts': source(`export default async () => { log('setup'); return () => log('teardown') };`),
      'testsfor.config.json': '{ "globalSetup": "./setup.ts", "import": "./first.ts" }',
    };
    is((await run(files, [], { cwd: 't' })).log, 'import setup load a teardown');
    is((await run(files, ['Nothing'])).log.replace(' load', ''), 'import setup teardown', 'also after a wrong call');
    is((await run(files, ['list'])).log, 'import load');
  }

  async test_a_failing_global_setup_or_teardown_fails_the_run() {
    const failing = (body) => tap({ ...SUITE, 'setup.js': `export default ${body}` }, ['--global-setup', 'setup.js']);
    const early = await failing(`() => { throw new Error('no database') }`);
    is(`${early.status}${early.log}`, '1');
    like(early.output, /no database/);
    const late = await failing(`() => () => { throw new Error('still there') }`);
    is(late.status, 1);
    like(late.output, /still there/);
  }

  async test_list_runs_no_hook_and_fails_for_a_broken_file() {
    const files = testClass('A', `\ntest_startup() { log('hook') }\n@Tags('x') a() {}`);
    const { stdout, log } = await run(files, ['list', '--json']);
    like(JSON.stringify(JSON.parse(stdout)), /"name":"a","file":"t\/TestsFor\/A\.ts","line":3,"tags":\["x"\]/);
    is(log, '');
    const broken = await run({ ...files, 't/TestsFor/B.ts': 'let = ;' }, ['list']);
    is(`${broken.status} ${broken.stdout}`, '1 TestsForA.a\n');
    like(broken.stderr, /B\.ts:1/);
  }

  async test_a_key_of_another_runner() {
    const { status, output } = await run({ ...SUITE, 'testsfor.config.json': '{ "collectCoverageFrom": [] }' });
    is(status, 2);
    like(output, /unknown key 'collectCoverageFrom'\. Use 'coverageInclude'\./);
  }
}
