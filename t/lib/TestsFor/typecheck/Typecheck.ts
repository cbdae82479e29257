import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Requires, Tags, TestClass, is, isDeeply, like, ok, unlike } from 'testsfor';
import { isAlive } from '../../support/processes.js';
import { Project } from '../../support/project.js';
import { testClass } from '../../support/sources.js';

const PASSING = testClass('A', 'test_it() { ok(1) }');
const WRONG = 'export const n: number = "one";';

const tsconfig = (rest, options = {}) =>
  JSON.stringify({
    compilerOptions: { strict: true, module: 'nodenext', lib: ['es5'], types: [], ...options },
    ...rest,
  });

const typed = (files) =>
  new Project({ ...PASSING, 'tsconfig.json': tsconfig({ include: ['src'] }), ...files }).link('typescript');

const withTsc = (script, files = PASSING) =>
  new Project({ ...files, 'tsconfig.json': '{}', 'node_modules/typescript/bin/tsc': script });

// Like TypeScript 7's, it leaves the work to a second process.
const ENDLESS = `require('node:child_process').execFileSync(process.execPath, ['-e', 'fs.writeFileSync("pid", String(process.pid)); setTimeout(() => {}, 60000)'], { stdio: 'inherit' });`;
const AWAITS_TSC = `while (!existsSync('pid')) await sleep(20);`;

@Tags('slow')
export class TestsForTypecheck extends TestClass {
  async test_passes_and_writes_nothing() {
    const options = { composite: true, emitDeclarationOnly: true };
    using project = typed({
      'src/a.ts': 'export const n = 1;',
      'tsconfig.json': tsconfig({ include: ['src'] }, options),
    });
    const { status, tree, stdout } = await project.tap(['--typecheck'], { depth: 1 });
    is(status, 0);
    is(tree, 'ok TestsForA, ok typecheck');
    unlike(stdout, /Still open/, 'tsc is not taken for a leak');
    like(stdout, /left out 1 test file, such as t\/TestsFor\/A\.ts, which no tsconfig includes/);
    isDeeply(fs.readdirSync(project.path('src')), ['a.ts']);
    ok(!fs.existsSync(project.path('tsconfig.tsbuildinfo')));
  }

  async test_makes_each_error_a_failure_with_its_place() {
    using project = typed({ 'src/a (1).ts': `\n${WRONG}\nexport const f: (a: string) => void = (a: number) => {};` });
    const { status, stdout } = await project.run(['--typecheck'], { cwd: 'src' });
    is(status, 1);
    like(stdout, /TS2322: Type 'string' is not assignable to type 'number'\.\n +at src\/a \(1\)\.ts:2:14\n/);
    like(stdout, /Types of parameters 'a' and 'a' are incompatible/);
    like(stdout, /\n1 passed, 2 failed, 0 skipped\n$/);
  }

  async test_follows_project_references() {
    const composite = { composite: true, outDir: '../out' };
    using project = typed({
      'tsconfig.json': '{ "files": [], "references": [{ "path": "app" }] }',
      'app/tsconfig.json': tsconfig({ references: [{ path: '../lib' }] }),
      'app/main.ts': `import { n } from '../lib/n.js'; export const m: number = n;`,
      'lib/tsconfig.json': tsconfig({}, composite),
      'lib/n.ts': 'export const n = 1;',
    });
    is((await project.tap(['--typecheck'], { depth: 1 })).tree, 'ok TestsForA, ok typecheck');
    project.write({ 'lib/n.ts': 'export const n = "one";\nlet a: 1 = 2;' });
    is(
      (await project.tap(['--typecheck'], { depth: 1 })).tree,
      'ok TestsForA, not ok typecheck lib/n.ts:2:5, not ok typecheck app/main.ts:1:47',
    );
    isDeeply(fs.readdirSync(project.path('out')), ['n.d.ts']);
  }

  async test_checks_the_tsconfig_of_a_test_folder_and_overrules_noCheck() {
    using project = typed({
      'src/a.ts': 'export {};',
      't/tsconfig.json': tsconfig({ files: ['help.ts'] }, { noCheck: true }),
      't/help.ts': WRONG,
    });
    like((await project.tap(['--typecheck'])).tree, /not ok typecheck t\/help\.ts:1:14/);
  }

  async test_refuses_a_project_that_it_cannot_check() {
    const tsc = { 'node_modules/typescript/bin/tsc': '' };
    for (const [files, message] of [
      [{ 'tsconfig.json': '{}' }, /typescript is not installed.*npm install/],
      [tsc, /needs a tsconfig\.json/],
      [{ ...tsc, 'tsconfig.json': '{ "references": [{ "path": "gone" }] }' }, /gone\/tsconfig\.json: there is no such/],
      [{ ...tsc, 'tsconfig.json': '{ "references": [{ "path": "." }] }' }, /cycle of project references/],
    ]) {
      using project = new Project({ ...PASSING, ...files });
      const { status, stderr } = await project.run(['--typecheck']);
      is(status, 2);
      like(stderr, message);
    }
  }

  async test_fails_when_tsc_crashes() {
    using project = withTsc('console.error("out of memory"); process.exit(134)');
    const { status, stdout } = await project.run(['--typecheck']);
    is(status, 1);
    like(stdout, /tsc ended with status 134[^]*out of memory/);
  }

  async test_waits_for_tsc_past_the_time_limit_of_tests() {
    using project = withTsc('setTimeout(() => {}, 5000)');
    const { status, output } = await project.run(['--typecheck', '--timeout', '2000']);
    is(status, 0, output);
  }

  @Requires({ platform: 'linux' })
  async test_ends_tsc_with_the_run() {
    const endings = { 'ok(0)': 1, 'ok(1); setTimeout(() => process.kill(process.pid, "SIGINT"), 200)': 130 };
    for (const [body, status] of Object.entries(endings)) {
      const files = testClass(
        'A',
        `async test_it() { ${AWAITS_TSC} ${body} }`,
        `import { existsSync } from 'node:fs';`,
      );
      using project = withTsc(ENDLESS, files);
      is((await project.run(['--typecheck', '--bail'])).status, status);
      for (let tries = 0; tries < 100 && isAlive(project.read('pid')); tries++) await sleep(20);
      ok(!isAlive(project.read('pid')));
    }
  }
}
