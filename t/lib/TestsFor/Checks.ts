import path from 'node:path';
import { is, like, TestClass } from 'testsfor';
import { CHECKOUT, Project } from '../support/project.js';
import { testClass } from '../support/sources.js';

const script = (name) => path.join(CHECKOUT, 'scripts', name);

/** The project's own checks must be able to fail. */
export class TestsForChecks extends TestClass {
  async test_the_linter_finds_cycles_and_imports_from_later_layers() {
    using project = new Project({
      'src/model/a.ts': `import type { B } from './b.js';`,
      'src/model/b.ts': `export type B = typeof import('./a.js');`,
      'src/load/c.ts': `require('../run/d.js');`,
      'src/run/d.ts': `import '../model/a.js';`,
      'src/misc/e.ts': '',
      't/lib/TestsFor/A.ts': '',
    });
    const { status, stderr } = await project.node([script('check-imports.mjs'), project.dir]);
    is(status, 1);
    like(stderr, /^src\/misc is not a layer.*\nsrc\/load\/c.ts imports src\/run\/d.ts.*\nImport cycle: model\/.*\n$/);
  }

  async test_a_skipped_test_fails_the_check_for_skips() {
    using project = new Project(testClass('A', `test_a() { ok(1) } test_b() { this.test_skip('no prove') }`));
    const check = async (target) => {
      await project.run([target, '--reporter', 'json=report.json']);
      return project.node([script('check-no-skips.mjs'), 'report.json']);
    };
    is((await check('A.test_a')).status, 0);
    const { status, stderr } = await check('A');
    is(status, 1);
    is(stderr, 'TestsForA.test_b was skipped: no prove\n');
  }
}
