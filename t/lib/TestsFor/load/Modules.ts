import { TestClass, is, isDeeply, like } from 'testsfor';
import { Probed, installed, probe } from '../../support/loading.js';

const ORDER = { 'src/order.ts': 'export const order = [];' };
const step = (name) => `import { order } from './order'; order.push('${name}');`;

export class TestsForModuleSemantics extends TestClass {
  async test_bindings_are_live() {
    const seen = await probe({
      'src/count.ts': 'export let count = 0; export function bump() { count++ }',
      'src/all.ts': `export * from './count'; export { count as renamed } from './count'; export * as inner from './count';`,
      'src/main.ts': `import { count, renamed, inner, bump } from './all'; bump(); export default [count, renamed, inner.count];`,
    });
    isDeeply(seen, [1, 1, 1]);
  }

  async test_functions_are_hoisted_across_a_cycle() {
    const seen = await probe({
      'src/a.ts': `import { early, b } from './b'; import { sep } from 'node:path';
        export function a() { return b() + sep.length } export { early };`,
      'src/b.ts': `import { a } from './a'; export function b() { return 1 } export const early = a();`,
      'src/main.ts': `export { early as default } from './a';`,
    });
    is(seen, 2);
  }

  async test_a_file_may_import_from_its_own_barrel() {
    const seen = await probe({
      'src/index.ts': `export * from './base'; export * from './derived'; export * from 'node:os';`,
      'src/base.ts': 'export class Base {}',
      'src/derived.ts': `import * as all from './index'; import { EOL } from '.'; export class Derived extends all.Base { end = EOL }`,
      'src/main.ts': `import { Base, Derived } from './index'; export default new Derived() instanceof Base;`,
    });
    is(seen, true);
  }

  async test_top_level_await_holds_up_only_its_importers() {
    const seen = await probe({
      ...ORDER,
      'src/slow.ts': `${step('slow')} await new Promise((done) => setTimeout(done, 5)); order.push('slow done');`,
      'src/user.ts': `import './slow'; ${step('user')}`,
      'src/other.ts': step('other'),
      'src/main.ts': `import './user'; import './other'; export { order as default } from './order';`,
    });
    isDeeply(seen, ['slow', 'other', 'slow done', 'user']);
  }

  async test_imports_at_the_same_time_share_one_evaluation() {
    const seen = await probe({
      ...ORDER,
      'src/slow.ts': `${step('once')} export const late = await Promise.resolve(7);`,
      'src/main.ts': `import { order } from './order';
        const [a, b] = await Promise.all([import('./slow'), import('./slow.js')]); export default [a === b, b.late, order];`,
    });
    isDeeply(seen, [true, 7, ['once']]);
  }

  async test_a_query_makes_another_instance() {
    const seen = await probe({
      'src/one.ts': 'export const url = import.meta.url;',
      'src/main.ts': `const [a, b] = [await import('./one.js'), await import('./one.js?again')]; export default [a === b, b.url.split('/').pop()];`,
    });
    isDeeply(seen, [false, 'one.ts?again']);
  }

  async test_import_meta() {
    const seen = await probe({
      'src/other.ts': '',
      'src/main.ts': `const { url, dirname, filename } = import.meta; const { href } = new URL('.', url);
        export default [filename.slice(dirname.length + 1), import.meta.resolve('./other.js').slice(href.length),
          import.meta.resolve('./new.txt').slice(href.length), import.meta.resolve('fs'), 'é import.meta import(x)'];`,
    });
    isDeeply(seen, ['main.ts', 'other.ts', 'new.txt', 'node:fs', 'é import.meta import(x)']);
  }

  async test_a_missing_export_is_named() {
    const seen = await probe({
      'src/mail.ts': 'export const send = 1;',
      'src/main.ts': `\nimport { sent } from './mail'; export default [sent];`,
    });
    like(seen.message, /'\.\/mail' has no export named 'sent'.*Did you mean send\?/);
    isDeeply([seen.line, seen.column], [2, 10]);
  }

  async test_a_missing_reexport_is_named() {
    const seen = await probe({ 'src/a.ts': 'export const a = 1;', 'src/main.ts': `export { b } from './a';` });
    like(seen.message, /no export named 'b'/);
  }

  async test_types_need_no_type_keyword() {
    const seen = await probe({
      'src/types.ts': `export interface Shape {} export type Size = 1; throw new Error('tsc would not load this');`,
      'src/ambient.d.ts': 'export interface Ambient {}',
      'src/mixed.ts': 'interface Local {} export { Local }; export const value = 1;',
      'src/all.ts': `import { Size } from './types'; export { Shape } from './types'; export { Size };
        export * from './ambient'; export { Local, value } from './mixed';`,
      'src/again.ts': `export { Shape, Local, value } from './all';`,
      'src/main.ts': `import * as all from './again'; export default Object.keys(all);`,
    });
    isDeeply(seen, ['value']);
  }

  async test_a_failure_repeats_for_each_importer() {
    const seen = await probe({
      ...ORDER,
      'src/bad.ts': `${step('ran')} throw new Error('bad');`,
      'src/late.ts': `await 0; throw new Error('late');`,
      'src/a.ts': `import './bad';`,
      'src/b.ts': `import './late';`,
      'src/main.ts': `import { order } from './order';
        for (const name of ['a', 'bad', 'a', 'b', 'late', 'b']) await import('./' + name).catch((error) => order.push(error.message));
        export default order;`,
    });
    isDeeply(seen, ['ran', 'bad', 'bad', 'bad', 'late', 'late', 'late']);
  }

  async test_top_level_code_runs_in_the_importers_context() {
    const seen = await probe({
      'src/context.ts': `import { AsyncLocalStorage } from 'node:async_hooks'; export const context = new AsyncLocalStorage();`,
      'src/reader.ts': `import { context } from './context'; await 0; export const read = context.getStore();`,
      'src/main.ts': `import { context } from './context'; export default (await context.run('mine', () => import('./reader'))).read;`,
    });
    is(seen, 'mine');
  }

  async test_a_long_chain_of_imports() {
    const link = (_, index) => [
      `src/m${index}.ts`,
      `import { n as m } from './m${index + 1}'; export const n = m + 1;`,
    ];
    using project = new Probed({
      ...Object.fromEntries(Array.from({ length: 1500 }, link)),
      'src/m1500.ts': 'export const n = 0;',
      'src/main.ts': `export { n as default } from './m0';`,
    });
    is(await project.probe(['--timeout', '0']), 1500);
  }

  async test_odd_names() {
    const seen = await probe({
      "src/it's ü 😀 #1.ts": `const a = 1; export { a as 'two words', a as é }; export const require = 2, exports = 3;`,
      'src/main.ts': `import { 'two words' as a, é, require, exports } from "./it's ü 😀 #1"; export default [a, é, require, exports];`,
    });
    isDeeply(seen, [1, 1, 2, 3]);
  }

  async test_builtins_are_synced_as_node_does() {
    const seen = await probe({
      'src/main.ts': `import os, { arch } from 'node:os'; import { syncBuiltinESMExports } from 'node:module';
        os.arch = () => 'fake'; const before = arch(); syncBuiltinESMExports(); export default [before === 'fake', arch()];`,
    });
    isDeeply(seen, [false, 'fake']);
  }

  async test_an_imported_type_is_the_default_export() {
    const seen = await probe({
      'src/origin.ts': 'export interface Shape {} export const value = 1;',
      'src/type.ts': `import { Shape } from './origin'; export default Shape; export const other = 0;`,
      'src/value.ts': `import { value } from './origin'; export default value;`,
      'src/all.ts': `export { default as Shape, other } from './type'; export { default as value } from './value';`,
      'src/main.ts': `import * as all from './all'; export default [Object.keys(all).sort(), all.value];`,
    });
    isDeeply(seen, [['other', 'value'], 1]);
  }

  async test_a_missing_name_as_the_default_export() {
    const seen = await probe({
      'src/origin.ts': 'export const value = 1;',
      'src/main.ts': `import { valeu } from './origin'; export default valeu;`,
    });
    like(seen.message, /has no export named 'valeu'/);
  }

  async test_what_node_refuses_is_refused() {
    const refused = [
      'export function a() {} export function a() {}',
      'function a() {} var a;',
      `import a from './one.js'; let a;`,
      'export { missing };',
      'export { Number };',
      'const a = 1; export { a, a };',
      'export default 1; export default 2;',
      'return;',
      'new.target;',
      'yield;',
      'import();',
      `new import('./one.js');`,
      `import { a as eval } from './one.js';`,
      `import './one.js' with { type: 'a', type: 'b' };`,
      'export {} null;',
      `import { a } from './both.js';`,
      `export { loop } from './loop.js';`,
      `import './ran.js'; import { missing } from './one.js';`,
    ];
    const seen = await probe({
      ...Object.fromEntries(refused.map((text, index) => [`src/r${index}.js`, `globalThis.ran = true;\n${text}`])),
      'src/ran.js': 'globalThis.ran = true;',
      'src/one.js': 'export const a = 1; export default 1;',
      'src/two.js': 'export const a = 1;',
      'src/both.js': `export * from './one.js'; export * from './two.js';`,
      'src/loop.js': `export { loop } from './loop.js';`,
      'src/main.js': `const accepted = [];
        for (const [index, text] of ${JSON.stringify(refused)}.entries())
          await import('./r' + index + '.js').then(() => accepted.push(text), (error) => error instanceof SyntaxError || accepted.push(text));
        export default [accepted, 'ran' in globalThis];`,
    });
    isDeeply(seen, [[], false]);
  }

  async test_a_namespace_cannot_be_changed() {
    const seen = await probe({
      'src/b.js': 'export let b = 1; export const bump = () => b++;',
      'src/all.js': `export const c = 3; export * from './b.js'; export * as a from './all.js';`,
      'src/main.js': `import { inspect } from 'node:util'; import * as all from './all.js'; import * as only from './b.js'; import { b } from './b.js';
        const changes = [() => (all.c = 1), () => (all.d = 1), () => delete all.c, () => Object.defineProperty(all, 'c', { value: 1 }), () => (only.d = 1), () => (b = 1)];
        const thrown = changes.map((change) => { try { change() } catch (error) { return error.name } });
        const printed = inspect(all, { depth: 0 }); all.bump();
        export default [Object.keys(all), [...new Set(thrown)], Object.getOwnPropertyDescriptor(all, 'b'), all.a === all, Object.isSealed(all), /c: 3/.test(printed)];`,
    });
    const descriptor = { value: 2, writable: true, enumerable: true, configurable: false };
    isDeeply(seen, [['a', 'b', 'bump', 'c'], ['TypeError'], descriptor, true, true, true]);
  }

  async test_await_with_parentheses_in_a_file_with_no_import() {
    const files = {
      'src/setup.js': 'globalThis.n = await (async () => 1)();',
      'src/main.js': `import './setup.js'; export default n;`,
    };
    is(await probe(files), 1);
  }

  async test_a_query_makes_another_instance_of_an_es_package() {
    const seen = await probe({
      ...installed('state', { type: 'module' }, { 'index.js': 'export default {};' }),
      'src/main.js': `const url = import.meta.resolve('state');
        export default new Set(await Promise.all(['?1', '?2', '?1'].map((query) => import(url + query)))).size;`,
    });
    is(seen, 2);
  }
}
