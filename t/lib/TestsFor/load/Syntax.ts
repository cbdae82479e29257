import { TestClass, is, isDeeply, like } from 'testsfor';
import { installed, probe, tsconfig } from '../../support/loading.js';

const LEGACY = { experimentalDecorators: true };
const METADATA = tsconfig({ ...LEGACY, emitDecoratorMetadata: true });
const COUNTS_ARGUMENTS = `let count; const d = (...all) => void (count = all.length); class A { @d m() {} } export default count;`;

export class TestsForSyntax extends TestClass {
  async test_what_types_cannot_just_be_stripped_from() {
    const seen = await probe({
      'src/kinds.ts': `export const enum Size { Big = 2 } export namespace Shapes { export const sides = 4 }`,
      'src/main.ts': `import { Size, Shapes } from './kinds'; import sides = Shapes.sides;
        class Point { constructor(readonly x: number) {} } export default [Size.Big, sides, new Point(<number>1).x];`,
    });
    isDeeply(seen, [2, 4, 1]);
  }

  async test_text_in_a_function_does_not_hide_the_code_after_it() {
    const texts = [']', '[[', '"]', '\\', '\\"]', '{"type":"FunctionBody","span":{},"stmts":['];
    const functions = texts.map((text) => `() => { return ${JSON.stringify(text)} }`);
    const seen = await probe({
      'src/kind.ts': `export enum Kind { Deep = 7 }`,
      'src/main.ts': `const outer = [${functions}];
        function nest() { const inner = [${functions}]; return () => { return [inner, import('./kind')] } }
        const [inner, loading] = nest()();
        export default [outer.map((f) => f()), inner.map((f) => f()), (await loading).Kind.Deep];`,
    });
    isDeeply(seen, [texts, texts, 7]);
  }

  async test_long_stretches_of_the_tree_with_no_bracket() {
    const members = Array.from({ length: 3000 }, (_, index) => `a${index}: '\\\\"'`);
    const main = `function f() { return { ${members}, text: '${'\\n'.repeat(100_000)}' } } export default Object.keys(f()).length;`;
    is(await probe({ 'src/main.ts': main }), 3001);
  }

  async test_using() {
    const seen = await probe({
      'src/top.ts': `export const order = []; await using held = { async [Symbol.asyncDispose]() { order.push('top') } };
        export function f() { using inner = { [Symbol.dispose]: () => order.push('inner') }; } export class Kept {}`,
      'src/main.js': `import { order, f, Kept } from './top.js'; f(); { using none = null; } export default [...order, Kept.name];`,
    });
    isDeeply(seen, ['top', 'inner', 'Kept']);
  }

  async test_the_nearest_tsconfig_chooses_the_kind_of_decorator() {
    const seen = await probe({
      'standard/a.ts': COUNTS_ARGUMENTS,
      'standard/b.js': COUNTS_ARGUMENTS,
      ...tsconfig(LEGACY, 'legacy/tsconfig.json'),
      'legacy/deep/c.ts': COUNTS_ARGUMENTS,
      'legacy/d.js': COUNTS_ARGUMENTS,
      'src/main.ts': `import a from '../standard/a'; import b from '../standard/b'; import c from '../legacy/deep/c';
        import d from '../legacy/d'; export default [a, b, c, d];`,
    });
    isDeeply(seen, [2, 2, 3, 3]);
  }

  async test_standard_decorators_share_metadata() {
    const main = `const d = (_, { name, metadata }) => void (metadata[name] = 1);
      class A { @d field; @d accessor held; } export default A[Symbol.metadata];`;
    isDeeply(await probe({ 'src/main.ts': main }), { field: 1, held: 1 });
  }

  async test_accessor_fields_under_legacy_decorators() {
    const main = `const seen = []; const d = (_, key, { get, set }) => void seen.push(key, typeof get, typeof set);
      class A { @d private accessor n: number = 1; static accessor s = 2; } const a = new A(); a.n++; export default [...seen, a.n, A.s];`;
    isDeeply(await probe({ ...tsconfig(LEGACY), 'src/main.ts': main }), ['n', 'function', 'function', 2, 2]);
  }

  async test_a_class_sees_what_its_decorator_made_of_it() {
    const main = `const d = (Base) => class extends Base { static wrapped = true };
      @d class A { static me = A; static isWrapped() { return A.wrapped === true } } export default A.isWrapped();`;
    is(await probe({ 'src/main.ts': main }), true);
    is(await probe({ ...tsconfig(LEGACY), 'src/main.ts': main }), true);
  }

  async test_names_survive() {
    const files = {
      'src/a.ts': 'const d = () => {}; @d export default class Own { static me = Own }',
      'src/b.ts': 'export default class {}',
      'src/c.ts': 'export default function () {}',
      'src/main.ts': `import a from './a'; import b from './b'; import c from './c'; const d = () => {};
        class Twice {} const inner = () => { @d class Twice {} return Twice };
        export default [a.me, b, c, Twice, inner()].map(({ name }) => name);`,
    };
    const names = ['Own', 'default', 'default', 'Twice', 'Twice'];
    isDeeply(await probe(files), names);
    isDeeply(await probe({ ...files, ...tsconfig(LEGACY) }), names);
  }

  async test_a_decorated_class_expression_is_named_after_its_variable() {
    is(await probe({ 'src/main.ts': 'const d = () => {}, Given = @d class {}; export default Given.name;' }), 'Given');
  }

  async test_fields_are_assigned_or_defined() {
    const main = { 'src/main.ts': 'class A { bare?: number; } export default Object.keys(new A());' };
    isDeeply(await probe(main), ['bare']);
    isDeeply(await probe({ ...main, ...tsconfig({ target: 'ES2020' }) }), []);
    isDeeply(await probe({ ...main, ...tsconfig({ target: 'esnext', useDefineForClassFields: false }) }), []);
  }

  async test_metadata_for_imported_types() {
    const seen = await probe({
      ...METADATA,
      ...installed('@types/only-types', {}, { 'index.d.ts': 'export interface OnlyTypes {}' }),
      'src/kinds.ts': `import './main'; export class Clock {} export interface Options {} export enum Level { Low } export enum Mode { On = 'on' }`,
      'src/main.ts': `import { Clock, Options, Level, Mode } from './kinds'; import { OnlyTypes } from 'only-types'; const d = () => {};
        @d class A { constructor(a: Clock, b: Options, c: Level, e: Mode, f: OnlyTypes, g: Date, h: string[]) {} }
        export default Reflect.getMetadata('design:paramtypes', A).map(({ name }) => name);`,
    });
    isDeeply(seen, ['Clock', 'Object', 'Number', 'String', 'Object', 'Date', 'Array']);
  }

  async test_classic_jsx() {
    const seen = await probe({
      ...tsconfig({ jsx: 'react', jsxFactory: 'h', jsxFragmentFactory: 'all' }),
      'src/h.ts': `export const all = 'all', h = (tag, _, ...children) => [tag, ...children];`,
      'src/main.tsx': `import { h, all } from './h'; export default <><b>x</b></>;`,
    });
    isDeeply(seen, ['all', ['b', 'x']]);
  }

  async test_files_as_editors_save_them() {
    const text = `#!/usr/bin/env node\r\nexport default [\r\n'é', new Error().stack.match(/main\\.ts:(\\d+)/)[1]];\r\n// end`;
    const utf16 = Buffer.from(`\ufeff${text}`, 'utf16le');
    for (const saved of [text, `\ufeff${text}`, text.replaceAll('\n', ''), utf16, Buffer.from(utf16).swap16()]) {
      isDeeply(await probe({ 'src/main.ts': saved }), ['é', '3']);
    }
  }

  async test_a_long_expression() {
    is(await probe({ 'src/main.ts': `export default ${Array(3000).fill('1').join(' + ')};` }), 3000);
  }

  async test_a_parameter_decorator_asks_for_the_legacy_kind() {
    like(
      (await probe({ 'src/main.ts': 'class A { constructor(@d x) {} }' })).message,
      /needs "experimentalDecorators"/,
    );
  }

  async test_a_syntax_error_has_its_place() {
    const seen = await probe({ 'src/main.ts': `let a;\n\tlet é = = 1;` });
    is(seen.message, 'src/main.ts does not compile: Expression expected');
    isDeeply([seen.line, seen.column], [2, 10]);
  }

  async test_so_has_one_that_only_v8_finds() {
    const seen = await probe({ 'src/main.ts': `interface A {\n}\nexport default /(/;` });
    like(seen.message, /^src\/main\.ts does not compile: Invalid regular expression/);
    is(seen.line, 3);
  }

  async test_metadata_looks_past_readonly_and_loose_nulls() {
    const typesWith = (strictNullChecks) =>
      probe({
        ...tsconfig({ ...LEGACY, emitDecoratorMetadata: true, strictNullChecks }),
        'src/main.ts': `const d = () => {};
        class A { @d a: readonly string[]; @d b: string | null | undefined; @d c: | null\n | Date; @d e: null | 1 | 'a'; f: null | undefined }
        export default [...'abce'].map((key) => Reflect.getMetadata('design:type', A.prototype, key).name).join(' ');`,
      });
    is(await typesWith(false), 'Array String Date Object');
    is(await typesWith(true), 'Array Object Object Object');
  }

  async test_nulls_are_loose_by_default_before_typescript_6() {
    const typeUnder = (version, options) =>
      probe({
        ...tsconfig({ ...LEGACY, emitDecoratorMetadata: true, ...options }),
        ...installed('typescript', { version }, {}),
        'src/main.ts': `const d = () => {}; class A { @d a: string | null }
          export default Reflect.getMetadata('design:type', A.prototype, 'a').name;`,
      });
    is(await typeUnder('5.9.3'), 'String');
    is(await typeUnder('5.9.3', { strict: true }), 'Object');
    is(await typeUnder('6.0.2'), 'Object');
  }

  async test_a_type_is_passed_on_from_a_package_of_types() {
    const seen = await probe({
      ...installed('shapes', { types: 'lib/shapes.d.ts' }, { 'lib/shapes.d.ts': 'export interface Shape {}' }),
      'src/main.ts': `export { Shape } from 'shapes'; export default 1;`,
    });
    is(seen, 1);
  }

  async test_metadata_is_inherited() {
    const main = `const d = (_, { name, metadata }) => void (metadata[name] = 1);
      class A { @d a() {} } class B extends A { @d b() {} } @d class C extends B {}
      export default [A, B, C].map((each) => ['a', 'b', 'C'].filter((name) => name in each[Symbol.metadata]).join());`;
    isDeeply(await probe({ 'src/main.ts': main }), ['a', 'a,b', 'a,b,C']);
  }

  async test_a_jsx_pragma_names_the_factory() {
    const main = '/** @jsx h */\nconst h = (tag: string) => tag; export default <p />;';
    is(await probe({ ...tsconfig({ jsx: 'preserve' }), 'src/main.tsx': main }), 'p');
  }
}
