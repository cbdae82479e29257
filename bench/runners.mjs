// How each runner is installed and called. `passed` reads from its output how many tests passed.
import { fileOf, nameOf } from './suite.mjs';

export const PEERS = ['mocha', 'tsx', 'vitest@4', 'jest', '@swc/jest', '@swc/core', 'bun'];

const ASSERT = `import assert from 'node:assert';`;
const node = process.execPath;

const vitest = (name, ...flags) => ({
  name,
  imports: `import { describe, expect, it } from 'vitest';`,
  checks: 'expect',
  command: ({ bin, only }) => [node, bin('vitest/vitest.mjs'), 'run', '--reporter=dot', ...flags, ...only],
  passed: /Tests\s+(\d+) passed/,
});

export const RUNNERS = [
  {
    name: 'testsfor',
    target: (index) => ['--', nameOf(index)],
    command: ({ bin, only, cold }) => [node, bin('testsfor/bin/testsfor.js'), ...(cold ? ['--no-cache'] : []), ...only],
    passed: /^(\d+) passed, 0 failed/m,
  },
  {
    name: 'mocha+tsx',
    imports: ASSERT,
    checks: 'assert',
    coldEnv: { TSX_DISABLE_CACHE: '1' },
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
    coldEnv: { BUN_RUNTIME_TRANSPILER_CACHE_PATH: '0' },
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
    command: ({ bin, only, cold }) => [node, bin('jest/bin/jest.js'), ...(cold ? ['--no-cache'] : []), ...only],
    passed: /Tests:\s+(\d+) passed/,
  },
  {
    name: 'node:test+tsx',
    isolates: true,
    imports: `${ASSERT} import { describe, it } from 'node:test';`,
    checks: 'assert',
    coldEnv: { TSX_DISABLE_CACHE: '1' },
    command: ({ only, all }) => [node, '--import=tsx', '--test', '--test-reporter=tap', ...(only.length ? only : all)],
    passed: /^# pass (\d+)/m,
  },
].map((runner) => ({ target: (index) => [`./${fileOf(runner, index)}`], ...runner }));
