import { Tags, TestClass, importOk, is, like, throwsOk } from 'testsfor';
import { hideModule } from 'testsfor/mock';
import { installed } from '../../support/loading.js';
import { Project } from '../../support/project.js';
import { source, testClass } from '../../support/sources.js';

const FILES = {
  'src/mail.ts': source(`log('real'); export const send = () => 'sent';`),
  'src/errors.ts': 'export class Refusal extends Error {}',
  'src/signup.ts': `import { send } from './mail.js'; export const signUp = () => send();`,
  'src/app.ts': `export { signUp } from './signup.js'; export { Refusal } from './errors.js';`,
  'src/host.ts': `import os, { hostname } from 'node:os'; export const names = () => [hostname(), os.hostname()];`,
  ...installed(
    'dual',
    { exports: { '.': { import: './a.mjs', require: './b.cjs' }, './more': './b.cjs' } },
    {
      'a.mjs': `export const kind = 'esm';`,
      'b.cjs': `exports.kind = 'cjs';`,
    },
  ),
  ...installed(
    'user',
    {},
    {
      'index.js': `module.exports = require('./inner');`,
      'inner.js': `try { exports.kind = require('dual').kind } catch { exports.kind = 'none' }`,
    },
  ),
};

const PREAMBLE = `import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);
  const MAIL = '../../src/mail.js', APP = '../../src/app.js', kept = { send: () => 'kept' };`;

/** Runs a class of these members, which must all pass. Gives what was logged. */
async function passes(members, preamble = '', files = {}) {
  using project = new Project({ ...FILES, ...files, ...testClass('A', members, PREAMBLE + preamble) });
  const { status, output, log } = await project.run();
  is(status === 0 ? 'passed' : output, 'passed');
  return log;
}

@Tags('slow')
export class TestsForModuleMocks extends TestClass {
  async test_later_imports_get_the_mock_and_the_real_one_never_loads() {
    const log = await passes(`async test_a() {
      mockModule(MAIL, kept);
      is((await import(APP)).signUp(), 'kept'); is(require('../../src/mail').send(), 'kept');
    }`);
    is(log, '');
  }

  async test_what_was_built_on_a_mock_goes_with_it() {
    await passes(`
      async test_a() { mockModule(MAIL, kept); this.first = await import(APP); is(this.first.signUp(), 'kept') }
      async test_b() { const app = await import(APP); is(app.signUp(), 'sent'); is(app.Refusal, this.first.Refusal) }`);
  }

  async test_an_earlier_import_keeps_the_real_module_unless_imported_afresh() {
    await passes(
      `async test_a() {
        mockModule(MAIL, kept);
        const fresh = await importFresh(APP);
        is(fresh.signUp(), 'kept'); is(fresh.Refusal, app.Refusal); is(app.signUp(), 'sent'); is(await import(APP), app);
      }
      async test_b() { is(await import(APP), app); isnt(await importFresh(APP), app) }`,
      `import * as app from '../../src/app.js';`,
    );
  }

  async test_builtins() {
    await passes(
      `async test_a() {
        mockModule('os', { hostname: () => 'fake' });
        isDeeply((await importFresh('../../src/host')).names(), ['fake', 'fake']); is(require('node:os').hostname(), 'fake');
      }
      test_b() { isnt(names()[0], 'fake'); isnt(require('os').hostname(), 'fake') }
      test_c() { takeover(require('os'), { hostname: () => 'taken' }); isDeeply(names(), ['taken', 'taken']) }
      test_d() { isnt(names()[0], 'taken') }`,
      `import { names } from '../../src/host';`,
    );
  }

  async test_packages_installed_or_not() {
    await passes(`
      async test_a() {
        mockModule('dual', { kind: 'mock' }); mockModule('absent', () => 1);
        is((await import('dual')).kind, 'mock'); is(require('dual').kind, 'mock'); is((await import('user')).kind, 'mock');
        is((await import('absent')).default(), 1); is(require('absent')(), 1);
      }
      async test_b() { is((await import('dual')).kind, 'esm'); is((await import('user')).kind, 'cjs'); diesOk(() => require('absent')) }`);
  }

  async test_hiding() {
    await passes(`
      async test_a() {
        const hidden = hideModule('dual');
        is((await exception(() => import('dual'))).code, 'ERR_MODULE_NOT_FOUND');
        is(exception(() => require('dual/more')).code, 'MODULE_NOT_FOUND');
        diesOk(() => require.resolve('dual')); diesOk(() => import.meta.resolve('dual')); is(require('user').kind, 'none');
        hidden.override({ kind: 'back' }); is(require('dual').kind, 'back');
        hidden.restore(); is(require('user').kind, 'cjs');
      }
      async test_b() { hideModule(MAIL); await throwsOk(() => import(APP), /hidden by hideModule/) }
      async test_c() { is((await import(APP)).signUp(), 'sent') }`);
  }

  async test_the_control() {
    await passes(`async test_a() {
      const mail = mockModule(MAIL, kept); const { signUp } = await import(APP);
      mail.override({ send: () => 'other' }); is(signUp(), 'other');
      mail.restore('send'); is(signUp(), 'kept');
      mail.undefine('send'); await throwsOk(() => importFresh(APP), /no export named 'send'.*mocked/);
      mail.restore(); is((await import(APP)).signUp(), 'sent');
    }`);
  }

  async test_a_mock_from_startup_lasts_for_the_class_and_nests() {
    await passes(`
      test_startup() { mockModule(MAIL, kept) }
      async test_a() { mockModule(MAIL, { send: () => 'inner' }); is((await import(APP)).signUp(), 'inner') }
      async test_b() { is((await import(APP)).signUp(), 'kept') }`);
  }

  async test_an_imported_file_can_mock_for_the_imports_after_it() {
    const files = {
      't/mocks.ts': source(`mockModule('../src/mail.js', { send: () => 'kept' });`),
      't/both.ts': `import './mocks'; export * from '../src/app';`,
    };
    is(await passes(`async test_a() { is((await import('../both')).signUp(), 'kept') }`, '', files), '');
  }

  async test_mistakes() {
    await passes(`test_a() {
      throwsOk(() => mockModule('../../src/mial.js', {}), /Cannot find module.*Did you mean mail/);
      throwsOk(() => mockModule(MAIL), /needs the exports/);
      throwsOk(() => hideModule(), /needs a module's specifier/);
      throwsOk(() => hideModule('testsfor'), /cannot be used on testsfor/);
    }`);
  }

  async test_concurrent_tests_cannot_both_mock_a_module() {
    const test = (name) => `async test_${name}() { mockModule('node:os', {}); await sleep(20); pass() }`;
    using project = new Project(testClass('A', `static concurrency = 2; ${test('a')} ${test('b')}`));
    like((await project.run()).stdout, /'node:os' is already mocked by TestsForA\.test_a/);
  }

  async test_several_modules_are_hidden_at_once() {
    for (const args of [['node:zlib', 'node:dgram'], [['node:zlib', 'node:dgram']]]) {
      const control = hideModule(...args);
      await throwsOk(import('node:dgram'), /Cannot find module/);
      control.restore();
      await importOk('node:dgram', ['createSocket']);
    }
  }
}
