import { is, like, Tags, TestClass } from 'testsfor';
import { Project, treeOf } from '../../support/project.js';
import { tap } from '../../support/running.js';
import { source, testClass, testFile } from '../../support/sources.js';
import { strictTsconfig } from '../../support/tsc.js';

const SIZED = `@Has({ isa: Int, required: true }) size!: number; test_a() { log(this.size); ok(1) }`;
const run = (instances, members = SIZED, ...args) =>
  tap(testClass('A', `static instances = ${instances}; ${members}`), args);

@Tags('slow')
export class TestsForInstances extends TestClass {
  async test_every_form() {
    const named = '{ small: { size: 1 }, large: { size: 2 } }';
    const listed = `[{ description: 'small', size: 1 }, { description: 'large', size: 2 }]`;
    for (const instances of [named, listed, `() => (${named})`, `async () => ${listed}`]) {
      const { tree, log } = await run(instances);
      is(tree, 'ok TestsForA { ok small, ok large }', instances);
      is(log, '1 2');
    }
  }

  async test_each_has_its_own_object_and_hooks() {
    const members = `@Has() size = 9; runs = 0; test_startup() { log(this.size + '/' + ++this.runs) } test_a() { ok(1) }`;
    is((await run('[{ size: 1 }, {}]', members)).log, '1/1 9/1');
  }

  async test_a_skip_or_a_fault_touches_one_instance() {
    const { tree, output, log } = await run(
      `{ missing: {}, unknown: { size: 1, sise: 1 }, wrong: { size: 'two' }, odd: 3, skipped: { size: 0 }, good: { size: 5 } }`,
      `${SIZED} test_startup() { if (!this.size) this.test_skip('empty') }`,
    );
    is(tree, 'not ok TestsForA { not ok missing, not ok unknown, not ok wrong, not ok odd, skip skipped, ok good }');
    is(log, '5');
    like(output, /argument '+size'+ is missing[^]*Unknown argument '+sise'[^]*size: '+two'+ is not an Int/);
  }

  async test_an_instance_is_a_target() {
    const instances = `{ small: { size: 1 }, 'v1.2 [beta]': { size: 2 } }`;
    is((await run(instances, SIZED, 'A[small]')).log, '1');
    is((await run(instances, SIZED, 'TestsForA[v1.2 [beta]].test_a')).log, '2');
    is((await run(instances, SIZED, 'A[smal]')).status, 2);
  }

  async test_instances_of_one_name_can_be_told_apart() {
    const { tree } = await run(`[{ description: 'same', size: 1 }, { description: 'same', size: 2 }]`);
    is(tree, 'ok TestsForA { ok same (instance 1), ok same (instance 2) }');
  }

  async test_an_empty_list_is_a_skip() {
    for (const instances of ['[]', '{}', 'async () => []']) {
      const { status, stdout } = await run(instances);
      is(status, 0);
      like(stdout, /^ok 1 - TestsForA # SKIP .*instances/m);
    }
  }

  async test_a_list_that_cannot_be_made_fails() {
    for (const instances of [
      `() => { throw new Error('no') }`,
      '() => {}',
      `'sizes.csv'`,
      '() => new Promise(() => {})',
    ]) {
      const { status, tree } = await run(instances, SIZED, '--timeout=500');
      is(status, 1, instances);
      like(tree, /^not ok TestsForA/);
    }
  }

  async test_the_declared_type_is_the_default() {
    const { tree, output } = await tap({
      ...strictTsconfig({ experimentalDecorators: true, emitDecoratorMetadata: true }),
      ...testClass(
        'A',
        `static instances = { good: { size: 1 }, bad: { size: '1' } }; @Has() size!: number; test_a() { ok(1) }`,
      ),
    });
    is(tree, 'not ok TestsForA { ok good, not ok bad }');
    like(output, /size: '+1'+ is not a Num/);
  }

  async test_a_schema_as_isa_may_be_async() {
    const members = `static instances = { good: { name: 'a' }, bad: { name: 'b' } }; test_a() { ok(1) }
      @Has({ isa: z.string().refine(async (name) => name === 'a') }) name!: string;`;
    using project = new Project(testClass('A', members, `import { z } from 'zod';`)).link('zod');
    is((await project.tap()).tree, 'not ok TestsForA { ok good, not ok bad }');
  }

  async test_make_optional_changes_one_class() {
    const { tree } = await tap(
      testFile(
        'A',
        `
      export class TestsForA extends TestClass { static instances = { none: { size: null }, text: { size: 'x' } }; ${SIZED} }
      export class TestsForB extends TestsForA {} makeOptional(TestsForB, 'size');`,
      ),
    );
    is(tree, 'not ok TestsForA { not ok none, not ok text }, not ok TestsForB { ok none, not ok text }');
  }

  async test_a_wrong_cell_names_field_value_type_file_and_row() {
    using project = new Project({
      ...testClass('A', `static instances = dataFiles('t/data'); ${SIZED}`),
      't/data/a.csv': 'Size\n1\ntwo\n',
      't/data/b.json': '{ "description": "three", "size": 3 }',
    });
    const { tree, output } = await project.tap([], { cwd: 't' });
    is(tree, 'not ok TestsForA { ok t/data/a.csv row 2, not ok t/data/a.csv row 3, ok three }');
    like(output, /size: '+two'+ is not an Int \(t\/data\/a\.csv, line 3\)/);
    is((await project.run(['t/data/b.json'])).log, '3', 'a data file is a target');
    is((await project.run(['t/data/a.csv:2'])).log, '1', 'and so is a row');
  }

  async test_run_class_from_a_test() {
    const { tree, log } = await tap(
      testFile(
        'A',
        `class Sized extends TestClass { ${SIZED} test_shutdown() { log('end') } }
        export class TestsForA extends TestClass {
          async test_both() { await runClass(Sized, 'good', { size: 1 }); await runClass(Sized, 'bad', { size: 'x' }) }
          test_forgets_to_wait() { runClass(Sized, 'later', { size: 2 }) } }`,
      ),
      [],
      { depth: 3 },
    );
    is(tree, 'not ok TestsForA { not ok test_both { ok good, not ok bad }, ok test_forgets_to_wait { ok later } }');
    is(log, '1 end 2 end');
  }

  async test_run_class_from_a_script() {
    const body = `class Plain extends TestClass { test_a() { ok(1) } } await runClass(Plain); doneTesting();`;
    using project = new Project({ 'script.mjs': source(body) });
    const { status, stdout } = await project.node(['script.mjs']);
    is(status, 0);
    is(treeOf(stdout), 'ok Plain { ok test_a }');
  }

  async test_a_map_or_a_generator_gives_instances() {
    const test = '@Has() n; test_a() { log(this.n); ok(1) }';
    using project = new Project({
      ...testClass('A', `static instances = new Map([['one', { n: 1 }]]); ${test}`),
      ...testClass('B', `static *instances() { yield { n: 2, description: 'two' } } ${test}`),
    });
    const { tree, log } = await project.tap();
    is(tree, 'ok TestsForA { ok one }, ok TestsForB { ok two }');
    is(log, '1 2');
  }
}
