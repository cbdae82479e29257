import { is, like, TestClass } from 'testsfor';
import { Project } from '../lib/support/project.js';

const crlf = (text) => text.replaceAll('\n', '\r\n');

/** Each suite has one test that passes and, on line 3 of its file, one that fails. */
export class TestsForCompatOnWindows extends TestClass {
  async expectVerdicts(runner, files) {
    const saved = Object.entries(files).map(([name, text]) => [name, crlf(text)]);
    using project = new Project({ 'package.json': '{}', ...Object.fromEntries(saved) });
    for (const jobs of ['1', '2']) {
      const { status, output } = await project.run(['--compat', runner, '--jobs', jobs]);
      like(output, /at test\/unit\/a\.test\.\w+:3[^]*^1 passed, 1 failed/m, `--jobs ${jobs}`);
      is(status, 1);
    }
  }

  test_jest() {
    return this.expectVerdicts('jest', {
      'jest.config.js': `module.exports = { testTimeout: 120000, roots: ['<rootDir>/test'], moduleNameMapper: { '^@/(.*)$': '<rootDir>/src/$1' } };`,
      'src/name.js': `module.exports = 'real';`,
      'test/unit/a.test.js': `jest.mock('../../src/name', () => 'mocked');
        it('passes', () => expect(require('@/name')).toMatchSnapshot());
        it('fails', () => expect(1).toBe(2));`,
      'test/unit/__snapshots__/a.test.js.snap':
        '// Jest Snapshot v1, https://goo.gl/fbAQLP\n\nexports[`passes 1`] = `"mocked"`;\n',
    });
  }

  test_vitest() {
    return this.expectVerdicts('vitest', {
      'vitest.config.mts': `import { fileURLToPath } from 'node:url';
        const alias = { '@': fileURLToPath(new URL('./src', import.meta.url)) };
        export default { resolve: { alias }, test: { testTimeout: 120000, setupFiles: './setup.ts' } };`,
      'setup.ts': 'globalThis.suffix = "!";',
      'src/name.ts': `export const name: string = 'real';`,
      'test/unit/a.test.ts': `import { expect, it, vi } from 'vitest'; import { name } from '@/name';
        it('passes', () => expect(name + suffix).toMatchSnapshot());
        it('fails', () => expect(1).toBe(2));
        vi.mock('../../src/name', () => ({ name: 'mocked' }));`,
      'test/unit/__snapshots__/a.test.ts.snap': '// Vitest Snapshot v1\n\nexports[`passes 1`] = `"mocked!"`;\n',
    });
  }

  test_node() {
    return this.expectVerdicts('node', {
      'test/unit/a.test.mjs': `import assert from 'node:assert'; import { test } from 'node:test';
        test('passes', () => assert.ok(true));
        test('fails', () => assert.equal(1, 2));`,
    });
  }

  test_mocha() {
    return this.expectVerdicts('mocha', {
      '.mocharc.json': '{ "spec": "test/**/*.test.js", "require": "./setup.js", "timeout": 0 }',
      'setup.js': 'globalThis.isSetUp = true;',
      'test/unit/a.test.js': `const assert = require('assert');
        it('passes', () => assert.ok(isSetUp));
        it('fails', () => assert.equal(1, 2));`,
    });
  }
}
