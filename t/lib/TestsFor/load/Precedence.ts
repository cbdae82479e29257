import fs from 'node:fs';
import { is, isDeeply, Tags, TestClass, Timeout } from 'testsfor';
import { installed, probe, tsconfig } from '../../support/loading.js';
import { Project } from '../../support/project.js';
import { source, testClass } from '../../support/sources.js';

const gives = (value) => `export default '${value}';`;
const listing = (...specifiers) => ({
  'src/main.ts': `${specifiers.map((each, at) => `import m${at} from '${each}';`).join('')} export default [${specifiers.map((_, at) => `m${at}`)}];`,
});
const esPackage = (name, manifest = {}, files = {}) =>
  installed(name, { type: 'module', ...manifest }, { 'index.js': gives('package'), ...files });

@Tags('slow')
@Timeout(60_000)
export class TestsForPrecedence extends TestClass {
  async test_base_url_against_packages() {
    const seen = await probe({
      ...tsconfig({ baseUrl: '.', paths: { stub: ['./stub.js'] } }),
      ...esPackage('json'),
      ...esPackage('typed', { typings: 'index.d.ts' }),
      ...esPackage('beside', {}, { 'index.d.ts': '' }),
      ...esPackage('at-types'),
      ...installed('@types/at-types', {}, { 'index.d.ts': '' }),
      ...esPackage('untyped'),
      ...esPackage('source', { types: 'index.d.ts' }),
      ...esPackage('stub', { types: 'index.d.ts' }),
      'json.json': '"own"',
      'alone.json': '"own"',
      ...Object.fromEntries(
        'typed.js beside.js at-types.js untyped.js source.ts stub.js'.split(' ').map((file) => [file, gives('own')]),
      ),
      ...listing('json', 'typed', 'beside', 'at-types', 'untyped', 'source', 'stub', 'alone'),
    });
    isDeeply(seen, ['package', 'package', 'package', 'package', 'own', 'own', 'own', 'own']);
  }

  async test_paths_into_node_modules_keep_to_exports() {
    const exports = { '.': { import: './index.js' }, './sub': './real-sub.js' };
    const paths = {
      '*': ['./node_modules/*'],
      renamed: ['./node_modules/dual'],
      deep: ['./node_modules/dual/main.js'],
    };
    const seen = await probe({
      ...tsconfig({ paths }),
      ...esPackage(
        'dual',
        { main: 'main.js', exports },
        { 'main.js': gives('main'), 'sub.js': gives('wrong'), 'real-sub.js': gives('sub') },
      ),
      ...esPackage('sources', {}, { 'index.ts': gives('wrong') }),
      ...listing('dual', 'dual/sub', 'renamed', 'deep', 'sources'),
    });
    isDeeply(seen, ['package', 'sub', 'package', 'main', 'package']);
  }

  async test_a_typed_folder_and_module_suffixes() {
    const files = 'a.ios.ts a.ts b.native.tsx b.ts c.ts d/index.ios.ts d/index.ts e/index.ts f/index.ts f.js'.split(
      ' ',
    );
    const project = {
      ...Object.fromEntries(files.map((file) => [`src/${file}`, gives(file)])),
      'src/e.json': '"json"',
      'src/f.d.ts': '',
      ...listing('./a.js', '@/b', './c', './d', './e', './f'),
    };
    const paths = { '@/*': ['./src/*'] };
    isDeeply(await probe({ ...project, ...tsconfig({ paths }) }), [
      'a.ts',
      'b.ts',
      'c.ts',
      'd/index.ts',
      'e/index.ts',
      'f.js',
    ]);
    const suffixed = await probe({ ...project, ...tsconfig({ paths, moduleSuffixes: ['.ios', '.native', ''] }) });
    isDeeply(suffixed, ['a.ios.ts', 'b.native.tsx', 'c.ts', 'd/index.ios.ts', 'e/index.ts', 'f.js']);
  }

  async test_files_of_one_folder_in_two_referenced_projects() {
    const project = (name, rest) => ({
      [`tsconfig.${name}.json`]: JSON.stringify({ compilerOptions: { paths: { which: [`./${name}.ts`] } }, ...rest }),
      [`${name}.ts`]: gives(name),
    });
    const seen = await probe({
      'tsconfig.json': JSON.stringify({ files: [], references: [{ path: './tsconfig.app.json' }] }),
      ...project('app', {
        include: ['src'],
        exclude: ['**/*.spec.ts'],
        references: [{ path: './tsconfig.spec.json' }],
      }),
      ...project('spec', { include: ['src/**/*.spec.ts'] }),
      'src/a.spec.ts': `export { default } from 'which';`,
      ...listing('which', './a.spec.js'),
    });
    isDeeply(seen, ['app', 'spec']);
  }

  async test_preserve_symlinks() {
    using project = new Project({
      'source/A.ts': source(
        `import where from '../where.js'; describe('a', () => it('runs', () => { log(where); pass() }));`,
      ),
      'where.ts': gives('real'),
      'tree/package.json': '{ "type": "module" }',
      'tree/where.ts': gives('link'),
      'tree/t/.keep': '',
    });
    fs.symlinkSync(project.path('source/A.ts'), project.path('tree/t/TestsForA.ts'));
    is((await project.run([], { cwd: 'tree' })).log, 'real');
    is((await project.run([], { cwd: 'tree', env: { NODE_OPTIONS: '--preserve-symlinks' } })).log, 'link');
  }

  async test_isolate_shares_a_linked_package_only_with_a_package_that_imports_it() {
    const imports = `import { A } from 'a'; import { B } from 'b'; import { state } from 'alone'; import old from 'old'; import * as modern from 'modern';`;
    const test = (name) => testClass(name, 'test_it() { is(old.A, A); is(modern.B, B); is(state.n++, 0) }', imports);
    using project = new Project({
      'packages/a/index.js': `exports.A = require('./inner.js');`,
      'packages/a/inner.js': 'module.exports = class {};',
      'packages/a/package.json': '{}',
      'packages/b/index.js': 'export class B {}',
      'packages/alone/index.js': 'export const state = { n: 0 };',
      ...installed('old', {}, { 'index.js': `exports.A = require('a').A;` }),
      ...esPackage('modern', {}, { 'index.js': `export { B } from 'b';` }),
      ...test('A'),
      ...test('B'),
    });
    for (const name of ['a', 'b', 'alone'])
      fs.symlinkSync(project.path(`packages/${name}`), project.path(`node_modules/${name}`), 'junction');
    is((await project.tap(['--isolate'])).tree, 'ok TestsForA { ok test_it }, ok TestsForB { ok test_it }');
  }
}
