// How long VS Code takes with a large suite: `npm run build:editor && node bench/editor.mjs [files]`.
// It needs code-server and Chromium, as `npm run test:editor` does. Each file has 10 tests.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { SHOP, writeProject } from '../editors/vscode/test/shop.mjs';
import { Workbench } from '../editors/vscode/test/workbench.mjs';

const count = Number(process.argv[2] ?? 2000);
const files = { 'package.json': SHOP['package.json'] };
for (let n = 0; n < count; n++) {
  const tests = Array.from({ length: 10 }, (_, test) => `  test_${test}() { is(${test}, ${test}); }\n`).join('');
  files[`t/TestsFor/C${n}.ts`] =
    `import { TestClass, is } from 'testsfor';\nexport class TestsForC${n} extends TestClass {\n${tests}}\n`;
}

async function time(what, action) {
  const began = performance.now();
  await action();
  console.log(`${what}: ${((performance.now() - began) / 1000).toFixed(1)} s`);
}

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'testsfor-bench-'));
const editor = new Workbench();
try {
  const folder = writeProject(path.join(scratch, 'large'), files);
  await editor.start();
  await editor.open(folder);
  await editor.trust();
  const run = async (label, tests) => {
    await editor.click(label, 'Run Test');
    await editor.page.locator('.result-summary').getByText(`${tests}/${tests}`, { exact: true }).waitFor();
  };
  await time(`list ${count * 10} tests, with an empty cache`, () => editor.expand('large', false));
  await time('run all', () => run('large', count * 10));
  await editor.expand('C0.ts');
  await time('show a new test after a save', async () => {
    fs.writeFileSync(path.join(folder, 't/TestsFor/C0.ts'), files['t/TestsFor/C0.ts'].replace('test_3', 'test_new'));
    await editor.row('test_new').waitFor();
  });
  await time('run one test', () => run('test_new', 1));
} finally {
  await editor.stop();
  fs.rmSync(scratch, { recursive: true, force: true });
}
