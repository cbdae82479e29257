// How each runner is installed and called. `passed` reads from its output how many tests passed, and `caches` are
// the folders in node_modules that it writes to. Whatever else a runner caches goes to a temporary folder.
import { fileOf, nameOf } from './suite.mjs';

export const PEERS = ['mocha', 'tsx', 'vitest@4', 'jest', '@swc/jest', '@swc/core', 'bun'];

const ASSERT = `import assert from 'node:assert';`;
const node = process.execPath;

const vitest = (name, ...flags) => ({
  name,
  imports: `import { describe, expect, it } from 'vitest';`,
  checks: 'expect',
  caches: ['.vite', '.vite-temp'],
  command: ({ bin, only }) => [node, bin('vitest/vitest.mjs'), 'run', '--reporter=dot', ...flags, ...only],
  passed: /Tests\s+(\d+) passed/,
});

export const RUNNERS = [
  {
    name: 'testsfor',
    target: (index) => ['--', nameOf(index)],
    command: ({ bin, only }) => [node, bin('testsfor/bin/testsfor.js'), ...only],
    caches: ['.cache'],
    passed: /^(\d+) passed, 0 failed/m,
  },
  {
    name: 'mocha+tsx',
    imports: ASSERT,
    checks: 'assert',
    command: ({ bin, only }) => [
      node,
      '--import=tsx',
      bin('mocha/bin/mocha.js'),
      '--reporter=dot',
      ...(only.length ? only : ['t/*.test.ts']),
    ],
    passed: /(\d+) passing/,
  },
  {
    name: 'bun test',
    imports: `import { describe, expect, it } from 'bun:test';`,
    checks: 'expect',
    command: ({ bin, only }) => [bin('bun/bin/bun.exe'), 'test', ...only],
    passed: /(\d+) pass\b/,
  },
  vitest('vitest, no isolation', '--no-isolate'),
  { ...vitest('vitest'), isolates: true },
  {
    name: 'jest+swc',
    isolates: true,
    imports: '',
    checks: 'expect',
    manifest: {
      type: 'commonjs',
      jest: { transform: { '\\.ts$': '@swc/jest' }, moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' } },
    },
    command: ({ bin, only }) => [node, bin('jest/bin/jest.js'), ...only],
    passed: /Tests:\s+(\d+) passed/,
  },
  {
    name: 'node:test+tsx',
    isolates: true,
    imports: `${ASSERT} import { describe, it } from 'node:test';`,
    checks: 'assert',
    command: ({ only, all }) => [node, '--import=tsx', '--test', '--test-reporter=tap', ...(only.length ? only : all)],
    passed: /^# pass (\d+)/m,
  },
].map((runner) => ({ caches: [], target: (index) => [`./${fileOf(runner, index)}`], ...runner }));
