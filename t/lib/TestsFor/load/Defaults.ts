import { is, isDeeply, Tags, TestClass, Timeout } from 'testsfor';
import { awaiting, COMMONJS, installed, probe, tsconfig } from '../../support/loading.js';

const typescript = (version) => installed('typescript', { version }, {});

@Tags('slow')
@Timeout(120_000)
export class TestsForLoaderDefaults extends TestClass {
  async test_with_no_target_typescript_5_assigns_fields() {
    const defines = (files) => probe({ ...files, 'src/main.ts': `class A { a?: 1 } export default 'a' in new A();` });
    is(await defines({ ...typescript('5.9.3'), 'tsconfig.json': '{}' }), false);
    is(await defines({ ...typescript('5.9.3'), ...tsconfig({ module: 'nodenext' }) }), true);
    is(await defines({ ...typescript('5.9.3'), ...tsconfig({ useDefineForClassFields: true }) }), true);
    is(await defines({ ...typescript('6.0.2'), ...tsconfig({}) }), true);
    is(await defines(typescript('5.9.3')), true, 'no tsconfig');
    is(await defines(tsconfig({})), true, 'no TypeScript');
  }

  async test_without_interop_an_import_call_gives_the_exports() {
    const typeUnder = (version, options) =>
      probe({
        ...COMMONJS,
        ...typescript(version),
        ...tsconfig({ module: 'commonjs', ...options }),
        ...installed('old', {}, { 'index.js': 'module.exports = () => {};' }),
        ...awaiting(`export const result = import('old').then((old) => typeof old.default);`),
      });
    is(await typeUnder('5.9.3'), 'undefined');
    is(await typeUnder('5.9.3', { esModuleInterop: true }), 'function');
    is(await typeUnder('6.0.2'), 'function');
  }

  async test_only_node10_prefers_a_typed_target_of_paths() {
    const found = (options) =>
      probe({
        ...typescript('5.9.3'),
        ...tsconfig({ module: 'commonjs', paths: { '@/*': ['./old/*', './new/*'] }, ...options }),
        'old/a.js': `export default 'old';`,
        'new/a.ts': `export default 'new';`,
        'src/main.ts': `export { default } from '@/a';`,
      });
    is(await found(), 'new');
    is(await found({ module: 'esnext', moduleResolution: 'bundler' }), 'old');
  }

  async test_an_unknown_hash_name_has_nodes_code() {
    const codes = await probe({
      'package.json': JSON.stringify({ type: 'module', imports: { '#gone': './gone.js' } }),
      ...awaiting(
        `export const result = Promise.all(['#none', '#gone'].map((name) => import(name).catch(({ code }) => code)));`,
      ),
    });
    isDeeply(codes, ['ERR_PACKAGE_IMPORT_NOT_DEFINED', 'ERR_MODULE_NOT_FOUND']);
  }

  async test_metadata_names_a_package_that_has_no_code() {
    const types = { 'lib/a.d.ts': 'export interface A {}' };
    const seen = await probe({
      ...tsconfig({ experimentalDecorators: true, emitDecoratorMetadata: true }),
      ...installed('mapped', { exports: { './a': { types: './lib/a.d.ts' } } }, types),
      ...installed('stale', { main: 'index.js', types: 'lib/a.d.ts' }, types),
      'src/main.ts': `import { A } from 'mapped/a'; import { A as B } from 'stale';
        const d = () => {}; @d class C { constructor(a: A, b: B) {} }
        export default Reflect.getMetadata('design:paramtypes', C).map(({ name }) => name);`,
    });
    isDeeply(seen, ['Object', 'Object']);
  }
}
