// How each runner is called. `style` says how its tests are written, and runners of one `home` share a copy of each
// suite, and so its cache. `passed` reads from the output how many tests passed.
import path from 'node:path';
import { bin, RELEASED } from './measure.mjs';
import { fileOf, nameOf } from './suite.mjs';

const NEST = ['common', 'core', 'platform-express', 'testing'].map((name) => `@nestjs/${name}@11`);
export const PEERS = ['mocha', 'tsx', 'vitest@4', 'jest', '@swc/jest', 'bun'];
export const PACKAGES = [
  ...PEERS,
  '@swc/core',
  '@vitest/coverage-v8@4',
  ...NEST,
  'rxjs',
  'reflect-metadata',
  'supertest',
];

const ASSERT = `import assert from 'node:assert';`;

const JEST_STYLE = {
  imports: '',
  checks: 'expect',
  manifest: {
    type: 'commonjs',
    jest: { transform: { '\\.ts$': '@swc/jest' }, moduleNameMapper: { '^(\\.{1,2}/.*)\\.js$': '$1' } },
  },
};

function runner(home, style, passed, command) {
  const target = (index) => (style.checks ? [`./${fileOf(style, index)}`] : ['--', nameOf(index)]);
  return (name, ...flags) => ({
    name,
    home,
    style,
    passed,
    command: (node, only) => command(node, flags, only === undefined ? [] : target(only)),
  });
}

const ours = (home, style, script) =>
  runner(home, style, /^(\d+) passed, 0 failed/m, (node, flags, only) => [node, script, ...flags, ...only]);

const SCRIPT = 'testsfor/bin/testsfor.js';
export const testsfor = ours('testsfor', {}, bin(SCRIPT));
export const testsforOnJest = ours('testsfor-on-jest', JEST_STYLE, bin(SCRIPT));
export const released = ours('released', {}, path.join(RELEASED, 'node_modules', SCRIPT));

export const mocha = runner('mocha', { imports: ASSERT, checks: 'assert' }, /(\d+) passing/, (node, _, only) => [
  node,
  '--import=tsx',
  bin('mocha/bin/mocha.js'),
  '--reporter=dot',
  ...(only.length > 0 ? only : ['t/*.test.ts']),
]);

export const bun = runner(
  'bun',
  { imports: `import { describe, expect, it } from 'bun:test';`, checks: 'expect' },
  /(\d+) pass\b/,
  (_, flags, only) => [bin('bun/bin/bun.exe'), 'test', ...flags, ...only],
);

export const vitest = runner(
  'vitest',
  { imports: `import { describe, expect, it } from 'vitest';`, checks: 'expect' },
  /Tests\s+(\d+) passed/,
  (node, flags, only) => [node, bin('vitest/vitest.mjs'), 'run', '--reporter=dot', ...flags, ...only],
);

export const jest = runner('jest', JEST_STYLE, /Tests:\s+(\d+) passed/, (node, _, only) => [
  node,
  bin('jest/bin/jest.js'),
  ...only,
]);

export const nodeTest = runner(
  'node',
  { imports: `${ASSERT} import { describe, it } from 'node:test';`, checks: 'assert' },
  /^# pass (\d+)/m,
  (node, _, only) => [node, '--import=tsx', '--test', '--test-reporter=tap', ...only],
);
