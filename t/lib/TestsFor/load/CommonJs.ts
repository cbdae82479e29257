import { TestClass, is, isDeeply, like } from 'testsfor';
import { awaiting, COMMONJS, installed, probe, tsconfig } from '../../support/loading.js';

export class TestsForCommonJs extends TestClass {
  async test_module_syntax_has_both_sets_of_variables() {
    const seen = await probe({
      ...COMMONJS,
      'src/n.ts': 'export const n = 1;',
      'src/main.ts': `import { n } from './n'; export default [require('./n').n === n, __dirname === import.meta.dirname];`,
    });
    isDeeply(seen, [true, true]);
  }

  async test_an_import_call_that_tsc_makes_a_require_fails_as_one() {
    const codeUnder = (module) =>
      probe({
        ...COMMONJS,
        ...tsconfig({ module }),
        ...awaiting(`export const result = import('not-installed').catch((error) => error.code);`),
      });
    is(await codeUnder('commonjs'), 'MODULE_NOT_FOUND');
    is(await codeUnder('nodenext'), 'ERR_MODULE_NOT_FOUND');
  }

  async test_an_es_module_has_no_require() {
    is(await probe({ 'src/main.ts': 'export default typeof require + typeof module;' }), 'undefinedundefined');
  }

  async test_export_assignment_and_import_equals() {
    const seen = await probe({
      'src/plain.cts': 'export = () => 1;',
      'src/mixed.cts': `import { sep } from 'node:path'; import plain = require('./plain.cjs'); export = { n: plain() + sep.length };`,
      'src/main.ts': `import mixed = require('./mixed.cjs'); import { n } from './mixed.cjs'; export default [mixed.n, n];`,
    });
    isDeeply(seen, [2, 2]);
  }

  async test_the_default_of_a_transpiled_module_depends_on_the_importer() {
    const files = {
      'src/old.cjs': `Object.defineProperty(exports, '__esModule', { value: true }); exports.default = 'inner';`,
      'src/main.ts': `import old from './old.cjs'; export default [old];`,
    };
    isDeeply(await probe(files), [{ default: 'inner' }]);
    isDeeply(await probe({ ...files, ...COMMONJS }), ['inner']);
  }

  async test_sloppy_code_and_the_require_cache() {
    const seen = await probe({
      ...COMMONJS,
      'src/count.js': 'with ({ step: 1 }) this.n = globalThis.total = (globalThis.total ?? 0) + step; return;',
      'src/main.js': `const first = require('./count').n, second = require('./count').n;
        delete require.cache[require.resolve('./count')]; module.exports = [first, second, require('./count').n];`,
    });
    isDeeply(seen, [1, 1, 2]);
  }

  async test_the_require_cache_holds_files_with_module_syntax_too() {
    const seen = await probe({
      ...COMMONJS,
      'src/count.ts': 'export const n = (globalThis.total = (globalThis.total ?? 0) + 1);',
      'src/main.ts': `import { n } from './count'; const forget = () => delete require.cache[require.resolve('./count')];
        export default [n, require('./count').n, forget() && require('./count').n, forget() && (await import('./count')).n];`,
    });
    isDeeply(seen, [1, 1, 2, 3]);
  }

  async test_a_cycle_through_require() {
    const seen = await probe({
      ...COMMONJS,
      'src/old.js': `const main = require('./main'); exports.read = () => main.late;`,
      'src/main.ts': `import { read } from './old'; export const late = 5; export default read();`,
    });
    is(seen, 5);
  }

  async test_require_cannot_wait() {
    const seen = await probe({
      'src/slow.ts': 'await 0;',
      'src/main.js': `import './old.cjs';`,
      'src/old.cjs': `require('./slow');`,
    });
    is(seen.code, 'ERR_REQUIRE_ASYNC_MODULE');
    like(seen.message, /src\/slow\.ts.*import\(\)/);
  }

  async test_verbatim_imports_are_evaluated() {
    const files = {
      'src/effect.ts': 'globalThis.ran = true; export const unused = 1;',
      'src/main.ts': `import { unused } from './effect'; export default globalThis.ran === true;`,
    };
    is(await probe(files), false);
    is(await probe({ ...files, ...tsconfig({ verbatimModuleSyntax: true }) }), true);
  }

  async test_a_namespace_import_is_callable_where_tsc_would_require_it() {
    const files = {
      'src/add.cjs': 'module.exports = (a, b) => a + b; module.exports.zero = 0;',
      'src/main.ts': `import * as add from './add.cjs'; import * as Emitter from 'node:events';
        class Own extends Emitter {}
        export default [add(1, 2), add.zero, new Own() instanceof Emitter];`,
    };
    isDeeply(await probe({ ...files, 'src/package.json': '{}' }), [3, 0, true]);
    like((await probe(files)).message, /not a constructor/, 'but not in an ES module');
  }

  async test_an_export_that_a_cycle_has_not_set_yet() {
    const files = {
      'src/early.ts': `import { late } from './main'; export const seen = typeof late; export const read = () => late;`,
      'src/main.ts': `import { seen, read } from './early'; export const late = 5; export default [seen, read()];`,
    };
    isDeeply(await probe({ ...files, ...COMMONJS }), ['undefined', 5]);
    like((await probe(files)).message, /before initialization/);
  }

  async test_a_commonjs_file_calls_a_namespace() {
    const seen = await probe({
      ...COMMONJS,
      ...installed('double', {}, { 'index.js': 'module.exports = (n) => n * 2; module.exports.one = 1;' }),
      'src/main.ts': `import * as double from 'double'; import whole from 'double'; import * as Events from 'events';
        class Bus extends Events {}
        export default [double(double.one), whole === require('double'), new Bus() instanceof Events, new Events().eventNames()];`,
    });
    isDeeply(seen, [2, true, true, []]);
  }

  async test_an_import_call_in_commonjs_follows_the_module_option() {
    const files = {
      ...installed(
        'dual',
        { exports: { import: './a.mjs', require: './a.cjs' } },
        {
          'a.mjs': `export const by = 'import';`,
          'a.cjs': `exports.by = 'require';`,
        },
      ),
      'src/old.cts': `export const load = () => import('dual');`,
      'src/main.ts': `import { load } from './old.cjs'; export default (await load()).by;`,
    };
    is(await probe({ ...files, ...tsconfig({ module: 'commonjs' }) }), 'require');
    is(await probe({ ...files, ...tsconfig({ module: 'NodeNext' }) }), 'import');
  }

  async test_a_file_exports_by_syntax_and_by_assignment() {
    const seen = await probe({
      ...COMMONJS,
      'src/inner.ts': 'export const passed = 4;',
      'src/both.ts': `export * from './inner'; export const a = 1, old = 0; exports.b = 2; module.exports.c = 3; exports.old = 5;`,
      'src/whole.ts': `export default function f() { return 6 }
        if (typeof module === 'object') { module.exports = f; module.exports.default = f }`,
      'src/main.ts': `import { a, b, c, passed, old } from './both'; import f from './whole';
        export default [a, b, c, passed, old, f(), require('./whole')()];`,
    });
    isDeeply(seen, [1, 2, 3, 4, 5, 6, 6]);
  }

  async test_a_file_reads_its_own_exports() {
    is(await probe({ ...COMMONJS, 'src/main.ts': 'export const n = 1; export default exports.n + 1;' }), 2);
  }

  async test_sinon_and_proxyquire_replace_exports() {
    const files = {
      ...COMMONJS,
      'src/mail.ts': `export function send() { return 'real' }`,
      'src/signup.ts': `import { send } from './mail'; export const signUp = () => send();`,
      'src/main.ts': `import proxyquire from 'proxyquire'; import sinon from 'sinon'; import * as mail from './mail'; import { signUp } from './signup';
        const proxied = proxyquire('./signup', { './mail': { send: () => 'proxied' } }).signUp();
        sinon.stub(mail, 'send').returns('stubbed'); const stubbed = signUp(); sinon.restore();
        export default [proxied, stubbed, signUp(), (await import('./mail')) === mail];`,
    };
    isDeeply(await probe(files, 'sinon', 'proxyquire'), ['proxied', 'stubbed', 'real', true]);
  }

  async test_imports_are_hoisted_where_tsc_would_emit_es_modules() {
    const files = {
      ...COMMONJS,
      'src/mode.ts': `export const mode = globalThis.mode ?? 'unset';`,
      'src/main.ts': `globalThis.mode = 'set'; import { mode } from './mode'; export default mode;`,
    };
    is(await probe(files), 'set');
    is(await probe({ ...files, ...tsconfig({ module: 'esnext' }) }), 'unset');
  }

  async test_an_import_statement_waits_for_a_top_level_await() {
    const seen = await probe({
      ...COMMONJS,
      ...installed('slow', { type: 'module' }, { 'index.js': 'export default await 1;' }),
      'src/db.ts': 'export const db = await 2;',
      'src/early.ts': `import { late } from './main'; export const read = () => late;`,
      'src/middle.ts': `import one from 'slow'; import { db } from './db'; export const sum = one + db;`,
      'src/main.ts': `import { read } from './early'; import { sum } from './middle'; export const late = 4; export default [sum, read()];`,
    });
    isDeeply(seen, [3, 4]);
  }

  async test_mistaken_imports_are_explained() {
    const names = ['name', 'ours', 'type', 'file', 'kind'];
    const seen = await probe({
      ...COMMONJS,
      'src/mail.ts': 'export const send = 1; export interface Letter {}',
      'src/notes.xyz': 'not code',
      'src/name.ts': `\nimport { sent } from './mail'; sent;`,
      'src/ours.ts': `import { isDeply } from 'testsfor'; isDeply;`,
      'src/type.ts': `import { Letter } from './mail'; Letter;`,
      'src/file.ts': `import './mial';`,
      'src/kind.ts': `import './notes.xyz';`,
      'src/main.ts': `export default await Promise.all(${JSON.stringify(names)}.map((name) =>
        import('./' + name).catch(({ place, message }) => place.line + ': ' + message)));`,
    });
    like(seen[0], /^2: '\.\/mail' has no export named 'sent'.*Did you mean send\?/);
    like(seen[1], /Did you mean isDeeply\?/);
    like(seen[2], /only a type/);
    like(seen[3], /^1: Cannot find module '\.\/mial'.*Did you mean mail\?/);
    like(seen[4], /no way to load a \.xyz file/);
  }

  async test_a_file_may_declare_the_variables_of_commonjs() {
    const main = `import { sep } from 'node:path'; const __dirname = 1, require = 2, module = 3; export default [__dirname, require, module, sep.length];`;
    isDeeply(await probe({ ...COMMONJS, 'src/main.ts': main }), [1, 2, 3, 1]);
  }

  async test_the_default_export_of_commonjs_typescript_in_an_es_module() {
    const files = {
      'src/old.cts': 'export default 1;',
      'src/main.ts': `import old from './old.cjs'; export default [old];`,
    };
    isDeeply(await probe(files), [1]);
    isDeeply(await probe({ ...files, ...tsconfig({ module: 'nodenext' }) }), [{ default: 1 }], 'as tsc types it');
  }
}
