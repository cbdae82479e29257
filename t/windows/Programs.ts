import { is, like, ok, TestClass } from 'testsfor';
import { isAlive, until } from '../lib/support/processes.js';
import { BIN, Project } from '../lib/support/project.js';
import { source, testClass, testFile } from '../lib/support/sources.js';

// Wine's cmd cannot run the batch files that npm writes for a package's programs, so there a plain one stands in for npx.
const NPX = process.env.UNDER_WINE && {
  'npx.cmd': '@node "%~dp0npx.cjs" %*\r\n',
  'npx.cjs': `process.argv.splice(2, 1); require(${JSON.stringify(BIN)});`,
};

const inCmd = (project, line) => project.start(line, [], { shell: true }).done;

export class TestsForProgramsOnWindows extends TestClass {
  async test_tap_from_a_batch_file_and_from_a_script() {
    using project = new Project({
      ...NPX,
      'tools/echo args.cmd': `@node "%~dp0echo.cjs" %*\r\n`,
      'tools/echo.cjs': `console.log('1..1\\r\\nok 1 - ' + process.argv.slice(2).join('+'));`,
      'child.ts': source(`ok(1, 'forked'); doneTesting();`),
      ...testClass(
        'A',
        `test_batch() { return tapTest('batch', 'tools\\\\echo args', ['a b', 'c&d']) }
         test_npx() { return tapTest('npx', 'npx', ['testsfor', '--reporter', 'tap', 'A.test_fork']) }
         test_fork() { return forkTest('fork', 'child.ts') }
         test_missing() { return tapTest('missing', 'no-such-program') }`,
      ),
    });
    const { tree, stdout } = await project.tap();
    is(tree, 'not ok TestsForA { ok test_batch, ok test_npx, ok test_fork, not ok test_missing }');
    like(stdout, /ok 1 - a b\+c&d/);
    // Wine's cmd has another exit status for a missing program than that of Windows.
    like(stdout, process.env.UNDER_WINE ? /status 9009/ : /there is no program 'no-such-program'/);
  }

  async test_a_program_ends_with_its_test() {
    const endless = `require('fs').writeFileSync('pid', String(process.pid)); setInterval(() => {}, 1000)`;
    using project = new Project({
      'endless.cjs': endless,
      ...testClass(
        'A',
        `@Timeout(0) async test_a() {
           void tapTest('endless', process.execPath, ['endless.cjs']);
           while (!existsSync('pid')) await sleep(10);
           await sleep(100);
           process.kill(process.pid, 'SIGKILL');
         }`,
        `import { existsSync } from 'node:fs';`,
      ),
    });
    await project.run();
    ok(await until(() => !isAlive(project.read('pid')), this.test_signal));
  }

  async test_the_printed_rerun_command_works_in_cmd() {
    const name = '20% of "%PATH%" & $more ^ (é)!';
    const tests = `it(${JSON.stringify(name)}, () => { log('ran'); fail() }); it('other', () => { log('other'); ok(1) });`;
    using project = new Project({ ...NPX, ...testFile('A', `describe('the cart', () => { ${tests} });`) });
    const [command] = /npx testsfor .*/.exec((await project.run()).stdout);
    const { log, output } = await inCmd(project, command);
    like(output, /^0 passed, 1 failed/m, command);
    is(log, 'ran');
  }
}
