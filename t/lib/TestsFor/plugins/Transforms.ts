import { execFileSync } from 'node:child_process';
import { is, like, Tags, TestClass, Timeout, unlike } from 'testsfor';
import { frontEndProject, inEnvironment } from '../../support/front-end.js';
import { COMMONJS } from '../../support/loading.js';
import { Project } from '../../support/project.js';
import { source, testClass } from '../../support/sources.js';
import { Watching } from '../../support/watching.js';
import { manual } from '../docs/page.js';

const config = (...transforms) => ({
  'testsfor.config.ts': `export default { plugins: [${transforms.map((each, at) => `{ name: 'p${at}', transform: ${each} }`)}] };`,
});
const only = (extension, result) => `(text, file) => file.endsWith('${extension}') ? ${result} : undefined`;
const SQL = only('.sql', `'export default ' + JSON.stringify(text + (process.env.SUFFIX ?? '')) + ' as string'`);
const logsQuery = (name) => testClass(name, `test_it() { log(query); pass() }`, `import query from '../../src/q.sql';`);

/** Adds three lines at the top, and maps the rest line by line. */
const SHIFT = `({ code: '0;\\n0;\\n0;\\n' + text, map: { mappings: ';;;AAAA' + ';AACA'.repeat(text.split('\\n').length) } })`;

@Tags('slow')
@Timeout(120_000)
export class TestsForTransforms extends TestClass {
  async test_the_cache_never_hides_a_change() {
    using project = new Project({
      ...config(SQL, only('word.ts', `process.env.SUFFIX && text.replace('plain', 'changed')`)),
      'src/q.sql': 'select',
      'src/word.ts': `export default 'plain';`,
      ...logsQuery('A'),
      ...testClass('B', `test_it() { log(word); pass() }`, `import word from '../../src/word.js';`),
    });
    is((await project.run()).log, 'select plain');
    is((await project.run()).log, 'select plain');
    is((await project.run([], { env: { SUFFIX: '!' } })).log, 'select! changed');
    is((await project.run()).log, 'select plain');
  }

  async test_each_gets_the_result_of_the_one_before_in_every_process() {
    using project = new Project({
      ...COMMONJS,
      ...config(SQL, only('.sql', `text.replace('select', 'chained')`)),
      'src/q.sql': 'select',
      'script.ts': source(`import query from './src/q.sql'; log(query); pass(); doneTesting();`),
      ...logsQuery('A'),
      ...testClass(
        'B',
        `async test_it() { log(require('../../src/q.sql').default); await forkTest('script', 'script.ts') }`,
      ),
    });
    const { log, status } = await project.run(['--jobs', '2', '--isolate']);
    is(log, 'chained chained chained');
    is(status, 0);
  }

  async test_a_result_may_be_unchanged_or_in_another_language() {
    using project = new Project({
      ...config(
        `(text) => text.replace('__ANSWER__', '<number>42')`,
        only(
          '.jsxish',
          `'/** @jsxRuntime classic */ const React = { createElement: (tag: string) => tag }; export default ' + text`,
        ),
      ),
      'src/a.js': 'export default __ANSWER__;',
      'src/b.jsxish': '<p />',
      'src/c.css': 'a { color: red }',
      ...testClass(
        'A',
        `test_it() { log(a + b); pass() }`,
        `import a from '../../src/a.js'; import b from '../../src/b.jsxish'; import '../../src/c.css';`,
      ),
    });
    is((await project.run()).log, '42p');
  }

  async test_places_follow_a_chain_of_source_maps() {
    using project = new Project({
      ...config(only('A.ts', SHIFT), only('A.ts', SHIFT)),
      ...testClass('A', `\ntest_first() { pass() }\ntest_second() {\nis(1, 2) }`),
    });
    const { output } = await project.run(['t/TestsFor/A.ts:3']);
    like(output, /at t\/TestsFor\/A\.ts:4:/);
    like(output, /^0 passed, 1 failed/m);
  }

  async test_a_wrong_plugin_is_explained() {
    const kinds = {
      throws: `JSON.parse('{')`,
      waits: `Promise.resolve('')`,
      number: '5',
      broken: `'let = ('`,
      map: `({ code: '', map: {} })`,
    };
    using project = new Project({
      ...config(...Object.entries(kinds).map(([kind, result]) => only(`.${kind}`, result))),
      ...Object.assign(
        {},
        ...Object.keys(kinds).map((kind) => ({
          [`a.${kind}`]: '',
          ...testClass(kind, '', `import '../../a.${kind}';`),
        })),
      ),
    });
    const { output, status } = await project.run();
    is(status, 1);
    like(output, /The plug-in 'p0' failed on a\.throws: .*JSON/);
    like(output, /'p1' failed on a\.waits: transform returned a promise/);
    like(output, /'p2' failed on a\.number: transform must return text/);
    like(output, /What the plug-ins made of a\.broken does not compile/);
    like(output, /'p4' failed on a\.map: its 'map' is not a source map/);
    unlike(output, /bundle\.js/);
    const wrong = await project.write({ 'testsfor.config.ts': `export default { plugins: [{ name: 'a' }] };` }).run();
    is(wrong.status, 2);
    like(wrong.stderr, /'plugins' in testsfor\.config\.ts must be a list of plug-ins/);
  }

  static IMPORTS_THROUGH_A_TRANSFORM = {
    ...config(only('.part', `'export { n } from "./' + text + '"'`)),
    'src/a.part': 'n.js',
    'src/n.ts': 'export const n = 1;',
    'src/look.css': '',
    ...testClass('A', `test_it() { log('A' + n); pass() }`, `import { n } from '../../src/a.part';`),
    ...testClass('B', `test_it() { log('B' + n); pass() }`, `import { n } from '../../src/n.js';`),
    ...testClass('C', `test_it() { log('C'); pass() }`, `import '../../src/look.css';`),
  };

  async test_watch_follows_a_transformed_file_and_its_imports() {
    const watch = new Watching(
      this,
      new Project({ ...TestsForTransforms.IMPORTS_THROUGH_A_TRANSFORM, 'src/m.ts': 'export const n = 3;' }),
    );
    is((await watch.next()).log, 'A1 B1 C');
    is((await watch.save({ 'src/n.ts': 'export const n = 2;' })).log, 'A2 B2');
    is((await watch.save({ 'src/a.part': 'm.js' })).log, 'A3');
    is((await watch.save({ 'src/look.css': 'a {}' })).log, 'C');
  }

  async test_changed_follows_them_too() {
    using project = new Project({
      ...TestsForTransforms.IMPORTS_THROUGH_A_TRANSFORM,
      '.gitignore': 'node_modules\nlog\n',
    });
    const identity = ['-c', 'user.name=test', '-c', 'user.email=test@example.com'];
    for (const args of [
      ['init', '-q'],
      ['add', '.'],
      [...identity, 'commit', '-qm', 'First'],
    ])
      execFileSync('git', args, { cwd: project.dir });
    is((await project.write({ 'src/n.ts': 'export const n = 2;' }).run(['--changed'])).log, 'A2 B2');
  }
}

const COUNTER = `<template>
  <button @click="add">{{ count }}</button>
</template>

<script setup lang="ts">
import { ref } from 'vue';

const props = defineProps<{ most: number }>();
const count = ref(0);

function add(): void {
  if (count.value === props.most) {
    throw new RangeError('too many');
  }
  count.value++;
}
function reset(): void {
  count.value = 0;
}
defineExpose({ reset });
</script>

<style scoped>
button { color: red }
</style>
`;

@Tags('slow')
@Timeout(120_000)
export class TestsForVue extends TestClass {
  async test_the_plugin_of_the_manual_runs_a_component_and_places_its_failure() {
    const page = manual().find(({ name }) => name.endsWith('plugins.md'));
    using project = frontEndProject(this, {
      'vue-plugin.ts': page.blocks.find(({ text }) => text.includes('vue/compiler-sfc')).text,
      'testsfor.config.ts': `import { vue } from './vue-plugin.js'; export default { plugins: [vue] };`,
      'src/Counter.vue': COUNTER,
      'src/Plain.vue': `<script>\nexport default { data: () => ({ word: 'plain' }) };\n</script>\n<template><p>{{ word }}</p></template>`,
      'src/Bare.vue': `<template><p>bare</p></template>`,
      // Vue looks for a document as it loads, and this file loads it first.
      ...testClass('A', `test_no_dom() { is(ref(1).value, 1) }`, `import { ref } from 'vue';`),
      ...inEnvironment(
        'happy-dom',
        testClass(
          'B',
          `async test_counts() { render(Counter, { props: { most: 1 } }); await fireEvent.click(screen.getByText('0')); ok(screen.getByText('1')) }
          test_other_forms() { render(Plain); render(Bare); is(document.body.textContent, 'plainbare') }
          async test_throws() { render(Counter, { props: { most: 0 } }); await fireEvent.click(screen.getByText('0')) }`,
          `import { fireEvent, render, screen } from '@testing-library/vue';
          import Counter from '../../src/Counter.vue'; import Plain from '../../src/Plain.vue'; import Bare from '../../src/Bare.vue';`,
        ),
      ),
    });
    const { output } = await project.run(['--coverage', '--jobs', '2']);
    like(output, /^3 passed, 1 failed/m);
    like(output, /RangeError: too many\n.*at .*src\/Counter\.vue:13:11/);
    like(output, /> 13 \| +throw new RangeError/);
    like(output, /Counter\.vue .* 18$/m);
  }
}
