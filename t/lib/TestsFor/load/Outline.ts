import { TestClass, isDeeply } from 'testsfor';
import { compile } from '../../../../src/load/compile/compile.js';
import { DEFAULT_SETTINGS } from '../../../../src/load/tsconfig/settings.js';

function outline(source, file = '/project/a.ts') {
  return compile({ file, source, settings: DEFAULT_SETTINGS.compile, isModule: false }).facts.outline;
}

function exported(source, file) {
  return outline(source, file).classes.flatMap((each) => (each.exported ? each.name : []));
}

export class TestsForOutline extends TestClass {
  test_a_class_with_its_members() {
    const source = `// é😀
      @Tags('a')
      export abstract class A extends Base.with(Role) {
        test_a(): void;
        @harness.Tests(2)
        test_a() {
        }
        static 'two words' = 1;
        @Fixture() get db() { return 1 }
        #hidden = 1;
        abstract gone(): void;
        declare also: 1;
        constructor() { super() }
      }`;
    const member = (name, kind, line, endColumn, more = {}) => ({
      name,
      kind,
      static: false,
      decorators: [],
      line,
      endLine: line,
      column: 9,
      endColumn,
      ...more,
    });
    const members = [
      member('test_a', 'method', 5, 9, { decorators: ['Tests'], endLine: 7 }),
      member('two words', 'field', 8, 31, { static: true }),
      member('db', 'accessor', 9, 40, { decorators: ['Fixture'] }),
      member('#hidden', 'field', 10, 20),
    ];
    isDeeply(outline(source).classes, [
      {
        name: 'A',
        abstract: true,
        extends: 'Base.with(Role)',
        exported: true,
        topLevel: true,
        members,
        abstractMembers: ['gone'],
        declaredMembers: ['also'],
        line: 2,
        endLine: 14,
        column: 7,
        endColumn: 7,
      },
    ]);
  }

  test_each_way_to_export() {
    const source = `class A {} class B {} class No {} class OnlyType {} export { A as Other, type OnlyType }; export default B;
      export const C = class {}, Variable = class D {}; function f() { class A {} }`;
    isDeeply(exported(source), ['A', 'B', 'C', 'D']);
    const script = 'class A {} class B {} class No {} module.exports = { A, b: B }; exports.C = class {};';
    isDeeply(exported(script, '/project/a.js'), ['A', 'B', 'C']);
  }

  test_a_class_in_a_function() {
    const { classes } = outline('const make = () => class Inner {}; { class InBlock {} }');
    isDeeply(
      classes.map(({ name, topLevel }) => [name, topLevel]),
      [
        ['Inner', false],
        ['InBlock', true],
      ],
    );
  }

  test_blocks_under_any_name() {
    const source = `import { describe, it as test } from 'testsfor/spec'; import * as spec from 'testsfor/spec';
      describe('a', () => {
        test('b', () => {});
        spec.it('c', () => {
        });
      });`;
    isDeeply(
      outline(source).blocks.map(({ line, endLine }) => [line, endLine]),
      [
        [2, 6],
        [3, 3],
        [4, 5],
      ],
    );
  }
}
