import fs from 'node:fs';
import path from 'node:path';
import { is, like, TestClass } from 'testsfor';
import { CHECKOUT, Project } from '../lib/support/project.js';
import { source, testClass, testFile } from '../lib/support/sources.js';

const lowerDrive = (file) => file[0].toLowerCase() + file.slice(1);

export class TestsForPathsOnWindows extends TestClass {
  async test_targets_with_backslashes_and_drive_letters() {
    using project = new Project({
      ...testClass('A', '\r\ntest_a() { ok(1) }\r\ntest_b() { ok(1) }'),
      ...testFile('more/B', 'export class TestsForB extends TestClass { test_a() { ok(1) } }'),
      ...testClass('C', `static instances = dataFiles('t\\\\data\\\\*.csv'); @Has() n; test_a() { ok(1) }`),
      't/data/a.csv': 'n\r\n1\r\n',
    });
    const listed = async (...args) =>
      (await project.run(['list', ...args])).output.trim().replaceAll('TestsFor', '').split(/\r?\n/).join(' ');
    const file = project.path('t/TestsFor/A.ts');
    is(await listed('.\\t\\TestsFor\\A.ts:2', 't\\TestsFor\\more\\'), 'A.test_a B.test_a');
    is(await listed(`${lowerDrive(file)}:3`, 't\\data\\a.csv'), 'A.test_b C[t/data/a.csv row 2].test_a');
    is(await listed(file.toUpperCase(), file), 'A.test_a A.test_b');
    is(await listed('--dir', project.path('t/TestsFor/more')), 'B.test_a');
    is(await listed('--files', 't\\TestsFor\\more\\*.ts', '--dir', 't\\data'), 'B.test_a');
  }

  async test_every_way_to_name_a_module() {
    using project = new Project({
      'tsconfig.json': '{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }',
      'src/#100%.ts': `export const odd = 'odd';`,
      'src/legacy.cts': `export = require('./plain.cjs');`,
      'src/plain.cjs': `module.exports = 'cjs';`,
      'src/look.module.css': '.red {}',
      'node_modules/esm/package.json': '{ "type": "module", "exports": "./index.js" }',
      'node_modules/esm/index.js': `export default await 'esm';`,
      'setup/each.ts': source(`log('import');`),
      'setup/once.ts': source(`export default () => log('global');`),
      'setup/reporter.ts': `export default ({ write }) => ({ onEvent: ({ type }) => type === 'run:end' && write('reported') });`,
      ...testClass(
        'A',
        `async test_a() {
           mockModule('@/plain.cjs', { mocked: true });
           const byUrl = await import(new URL('../../src/%23100%25.ts', import.meta.url).href);
           log([byUrl.odd, legacy, esm, typeof look.red, (await import('../../src/plain.cjs')).mocked].join());
           ok(1);
         }`,
        `import legacy from '@/legacy.cjs'; import esm from 'esm'; import look from '@/look.module.css';`,
      ),
    });
    const setup = ['--import', project.path('setup/each.ts'), '--global-setup', 'setup\\once.ts'];
    const { log, output } = await project.run([
      ...setup,
      '--reporter',
      `.\\setup\\reporter.ts=${project.path('out.txt')}`,
    ]);
    is(log, 'import global odd,cjs,esm,string,true', output);
    is(project.read('out.txt'), 'reported');
  }

  async test_a_module_loads_once_however_its_folder_is_spelled() {
    const folder = path.join(CHECKOUT, '..', 'mapped');
    using project = new Project();
    const files = {
      'node_modules/once/index.js': 'globalThis.loads = (globalThis.loads ?? 0) + 1;',
      ...testClass('A', 'test_once() { is(globalThis.loads, 1) } test_fails() { is(1, 2) }', `import 'once';`),
      't/suite.mjs': source(`import 'once'; await runTests();`),
    };
    for (const [name, text] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
      fs.writeFileSync(path.join(folder, name), text);
    }
    for (const cwd of [folder, lowerDrive(folder), folder.toUpperCase(), `${process.env.MAPPED_DRIVE}\\`]) {
      const { output } = await project.node([path.join(cwd, 't', 'suite.mjs')], { cwd });
      like(output, /^ {4}at t\/TestsFor\/A\.ts:1:\d+$[^]*^1 passed, 1 failed/m, cwd);
    }
  }
}
