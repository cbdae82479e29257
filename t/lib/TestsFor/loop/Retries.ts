import { is, like, Tags, TestClass, Timeout } from 'testsfor';
import { Project } from '../../support/project.js';
import { testClass } from '../../support/sources.js';

const HOOKS = `test_startup() { log('start') } test_setup() { log('up') } test_teardown() { log('down') }`;
const passesOnTry = (n, decorator = '') =>
  testClass(
    'A',
    `${HOOKS} ${decorator} test_it() { log(++tries); ok(tries >= ${n}, 'try ' + tries) }`,
    'let tries = 0;',
  );

@Timeout(60_000)
@Tags('slow')
export class TestsForRetriesInTheLoop extends TestClass {
  async test_each_try_has_its_own_setup_and_teardown() {
    using project = new Project(passesOnTry(3));
    const { status, log } = await project.run(['--retries', '5']);
    is(`${status} ${log}`, '0 start up 1 down up 2 down up 3 down');
    is((await project.run(['--failed'])).log, '', 'a flaky test is not a failure');
    is((await project.run(['--retries', '1'])).status, 1);
  }

  async test_the_decorator_wins() {
    using project = new Project(passesOnTry(2, '@Retry(0)'));
    is((await project.run(['--retries', '3'])).status, 1);
    is((await project.write(passesOnTry(2, '@Retry(1)')).run()).status, 0);
  }

  async test_every_reporter_calls_it_flaky_and_keeps_the_failure() {
    using project = new Project(passesOnTry(2));
    const names = ['pretty', 'dot', 'tap', 'junit', 'json', 'github', 'html'];
    await project.run(['--retries', '1', ...names.flatMap((name) => ['--reporter', `${name}=${name}.out`])]);
    for (const name of names) {
      like(project.read(`${name}.out`), /flaky/i, name);
      like(project.read(`${name}.out`), /try 1\b/, name);
    }
  }
}
