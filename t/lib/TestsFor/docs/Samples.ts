import path from 'node:path';
import { Has, intercept, is, isDeeply, like, Tags, TestClass } from 'testsfor';
import { CHECKOUT, Project } from '../../support/project.js';
import { manual, Page } from './page.js';
import { markingProblems, PACKAGES, replay } from './replay.js';

const TSC = path.join(CHECKOUT, 'node_modules', 'typescript', 'bin', 'tsc');
const compilerOptions = {
  strict: true,
  checkJs: true,
  noEmit: true,
  skipLibCheck: true,
  target: 'es2022',
  lib: ['es2023', 'esnext.disposable'],
  module: 'nodenext',
  types: ['node'],
};

/** One call of tsc for all the pages, each in a folder named after it. */
async function compile(pages) {
  using project = new Project({ 'tsconfig.json': JSON.stringify({ compilerOptions }) }).link(...PACKAGES);
  for (const { name, samples } of pages)
    for (const { file, text } of samples) project.write({ [`${name}/${file}`]: text });
  return await project.node([TSC]);
}

@Tags('slow')
export class TestsForDocSamples extends TestClass {
  static instances = () =>
    manual()
      .filter(({ blocks }) => blocks.some(({ file, marks }) => file || marks.includes('output')))
      .map((page) => ({ description: page.name, page }));

  @Has({ required: true }) page;

  test_run_as_the_page_says() {
    return replay(this.page);
  }
}

@Tags('slow')
export class TestsForDocBlocks extends TestClass {
  test_none_escapes_the_checks() {
    for (const page of manual()) isDeeply(markingProblems(page), [], page.name);
  }

  async test_all_compile() {
    const { status, output } = await compile(manual());
    is(output, '');
    is(status, 0);
  }
}

const fence = (info, text) => `\`\`\`${info}\n${text}\n\`\`\`\n\n`;
const sample = (info, name, assertion) =>
  fence(
    info,
    `// t/TestsFor/${name}.ts
import { TestClass, is } from 'testsfor';
export class TestsFor${name} extends TestClass { test_it() { ${assertion}; } }`,
  );

async function verdictsOf(text) {
  const entries = await intercept(() => replay(new Page('page.md', text)));
  return entries.filter((entry) => entry.text === undefined).map((entry) => entry.passed);
}

@Tags('slow')
export class TestsForDocChecks extends TestClass {
  async test_a_wrong_page_fails_in_each_way() {
    const blocks = [
      sample('ts fails', 'Passes', 'is(1, 1)'),
      fence('text output', '...\n1 passed, 0 failed, 0 skipped'),
      fence('text output', '...\n2 passed, 0 failed, 0 skipped'),
      fence('text output', '1 passed, 0 failed, 0 skipped'),
      sample('ts', 'Fails', 'is(1, 2)'),
    ];
    isDeeply(await verdictsOf(blocks.join('')), [true, false, false, false, false]);
  }

  async test_code_that_nothing_imports_is_run() {
    const text = fence('ts', '// a.ts\nthrow 1;') + fence('js', '// b.mjs\nthrow 1;');
    isDeeply(await verdictsOf(text), [false, false]);
  }

  async test_a_type_error_names_its_page() {
    const { output } = await compile([new Page('page.md', fence('ts', '// a.ts\nexport const f = (x) => x;'))]);
    like(output, /^page\.md\/a\.ts\(2,\d+\): error TS7006/);
  }

  test_unchecked_blocks_are_refused() {
    const problemsOf = (text) => markingProblems(new Page('page.md', text)).join();
    like(problemsOf(fence('ts', 'is(1, 1);')), /needs a first line/);
    like(problemsOf(fence('ts fail', '// a.ts\n1;')), /unknown mark 'fail'/);
    like(problemsOf(fence('ts', '// a.ts\n1;').repeat(2)), /written twice/);
    like(problemsOf(fence('text', '1 passed, 0 failed, 0 skipped')), /needs the mark 'output'/);
    is(problemsOf(fence('ts fragment', 'is(1, 1);')), '');
  }
}
