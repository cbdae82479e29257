/** It has annotations, though tests need none, so that it passes under the strictest tsconfig. */
export const FIRST_CLASS = `import { TestClass, is, isDeeply } from 'testsfor';

// A class runs when it is exported and its name starts with TestsFor.
export class TestsForExample extends TestClass {
  words: string[] = [];

  // This runs before each test.
  override test_setup(): void {
    this.words = ['pear', 'apple'];
  }

  // A method whose name starts with test_ is a test.
  test_sorts(): void {
    isDeeply(this.words.sort(), ['apple', 'pear']);
  }

  test_joins(): void {
    is(this.words.join(' and '), 'pear and apple', 'each test starts afresh');
  }
}
`;

export const RUNNER_SCRIPT = `// Runs the suite with the targets and options of the testsfor command:
//   node t/suite.mjs Example
//   prove --exec node t/suite.mjs :: Example
import { runCli } from 'testsfor';

await runCli(process.argv.slice(2));
`;

export const MANIFEST = `{
  "private": true,
  "scripts": {
    "test": "testsfor"
  }
}
`;
