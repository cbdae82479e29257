import { Tags, TestClass, is, like, unlike } from 'testsfor';
import { Project } from '../../support/project.js';
import { run } from '../../support/running.js';
import { source, testClass, testFile } from '../../support/sources.js';

const APP = {
  'src/mail.ts': `export const send = () => 'real';`,
  'src/app.ts': `import { send } from './mail.js'; export const signUp = () => send();`,
};
const MOCK = (word) => `mockModule('../../src/mail.js', { send: () => '${word}' });`;
const SENDS = (word) => `is((await import('../../src/app.js')).signUp(), '${word}')`;
const IMPORTS_APP = `import { signUp } from '../../src/app.js';`;

@Tags('slow')
export class TestsForFileMocks extends TestClass {
  async test_a_mock_holds_for_the_tests_of_its_file_or_block_alone() {
    const real = `async test_a() { ${SENDS('real')}; is(signUp(), 'real'); ok(Math.random() < 1) }`;
    using project = new Project({
      ...APP,
      't/quiet.ts': source(`takeover(Math, { random: () => 7 });`),
      ...testClass('A', real, IMPORTS_APP),
      ...testFile(
        'B',
        `${MOCK('b')} takeover(Math, { random: () => 2 }); const app = await import('../../src/app.js');
         export class TestsForB extends TestClass {
           static instances = [{}, {}]; field = Math.random();
           async test_a() { ${SENDS('b')}; is(await import('../../src/app.js'), app); is(this.field, 2) }
         }
         describe('B outer', () => {
           const control = takeover(Math, { random: () => 3 }); const inBody = Math.random();
           describe('inner', () => { ${MOCK('inner')} it('has both', async () => { ${SENDS('inner')}; is(Math.random(), 3) }) });
           describe('sibling', () => { it('has the outer ones', async () => { ${SENDS('b')}; is(inBody, 3) }) });
           describe('restored', () => { it('shows the next', () => { control.restore(); is(Math.random(), 2) }) });
         });
         const after = Math.random();
         describe('B plain', () => { it('has only those of the file', () => { is(after, 2); is(Math.random(), 2) }) });`,
      ),
      ...testClass('C', real, IMPORTS_APP),
      ...testClass('D', 'test_a() { is(Math.random(), 7) }', `import '../quiet.js';`),
      ...testClass('E', 'test_a() { is(Math.random(), 7) }', `import '../quiet.js';`),
      ...testClass(
        'F',
        `async test_a() { await rejects(import('../../src/mail.js')) }`,
        `import { rejects as no } from 'node:assert'; const rejects = (one) => no(one).then(() => ok(1)); hideModule('../../src/mail.js');`,
      ),
    });
    for (const mode of [[], ['--isolate'], ['--jobs', '2'], ['--order', 'sorted']]) {
      const { output } = await project.run(mode);
      like(output, /11 passed, 0 failed/, mode.join(' '));
      unlike(output, /WARN|warning/i);
    }
  }

  async test_a_mock_that_cannot_hold_is_an_error() {
    const mocking = (specifier) => `test_a() { mockModule('${specifier}', {}); log('ran') }`;
    const { output, log } = await run({
      ...APP,
      'package.json': '{ "type": "module", "imports": { "#mail": "./src/mail.ts" } }',
      'tsconfig.json': '{ "compilerOptions": { "baseUrl": ".", "paths": { "@app/*": ["./src/*"] } } }',
      ...testClass('Paths', mocking('@app/mial')),
      ...testClass('BaseUrl', mocking('src/mial')),
      ...testClass('Imports', mocking('#mial')),
      ...testClass('Static', `test_a() { log(signUp()) }`, `${IMPORTS_APP} ${MOCK('mock')}`),
    });
    is(log, '');
    for (const specifier of ['@app/mial', 'src/mial', '#mial'])
      like(output, new RegExp(`Cannot find module '${specifier}'`));
    like(output, /src\/app\.ts ran its imports before mockModule.*keeps the real module.*importFresh/);
  }

  async test_a_mock_that_nothing_used_gets_a_warning() {
    const { output, status } = await run({
      ...APP,
      ...testClass('Name', `test_a() { mockModule('nodemailr', {}); ok(1) }`),
      ...testClass(
        'Static',
        `test_setup() { ${MOCK('mock')} } test_a() { ok(signUp()) } test_b() { ok(signUp()) }`,
        IMPORTS_APP,
      ),
      ...testClass(
        'Virtual',
        `async test_a() { mockModule('$app/stores', { n: 1 }); ok((await import('$app/stores')).n) }`,
      ),
    });
    is(status, 0);
    like(output, /mock of 'nodemailr', and there is no such module/);
    like(output, /mock of '..\/..\/src\/mail.js', and src\/app\.ts has the real module/);
    is(output.match(/Nothing imported/g).length, 2);
  }

  async test_sinon_and_proxyquire_replace_commonjs_exports() {
    using project = new Project({
      'package.json': '{}',
      'src/mail.ts': `export function send() { return 'real' } export const url = 'real';`,
      'src/app.ts': `import { send } from './mail'; export const signUp = () => send();`,
      ...testClass(
        'A',
        `test_sinon() { const stub = sinon.stub(mail, 'send').returns('fake'); is(signUp(), 'fake'); stub.restore(); is(signUp(), 'real') }
         test_value() { const stub = sinon.stub(mail, 'url').value('fake'); is(mail.url, 'fake'); stub.restore() }
         test_proxyquire() { is(proxyquire('../../src/app', { './mail': { send: () => 'fake' } }).signUp(), 'fake'); is(signUp(), 'real') }`,
        `import sinon from 'sinon'; import proxyquire from 'proxyquire'; import * as mail from '../../src/mail'; import { signUp } from '../../src/app';`,
      ),
    }).link('sinon', 'proxyquire');
    like((await project.run()).output, /3 passed, 0 failed/);
  }

  async test_sinon_and_proxyquire_refuse_an_es_module() {
    using project = new Project({
      ...APP,
      ...testClass(
        'A',
        `test_sinon() { throwsOk(() => sinon.stub(mail, 'send'), /ES Modules cannot be stubbed/) }
         test_proxyquire() { throwsOk(() => proxyquire(APP, { './mail.ts': {} }), /is an ES module.*mockModule/) }`,
        `import sinon from 'sinon'; import proxyquire from 'proxyquire'; import * as mail from '../../src/mail.js';
         const APP = process.cwd() + '/src/app.ts';`,
      ),
    }).link('sinon', 'proxyquire');
    like((await project.run()).output, /2 passed, 0 failed/);
  }
}
