// A broken harness could call its own tests green, so node:test judges it from outside, with none of its code.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { test } from 'node:test';
import { Parser } from 'tap-parser';

const checkout = path.join(import.meta.dirname, '..', '..');
const bin = path.join(checkout, 'bin', 'testsfor.js');

const MUST_PASS = {
  'passing assertions': `test_a() { ok(1); is(1, 1); like('a', /a/); isDeeply({ a: [1] }, { a: [1] }) }`,
  'a plan that is met': `@Tests(2) async test_a() { ok(1); await 1; ok(1) }`,
  'a skip': `test_a() { this.test_skip('not here') }`,
  'printed TAP': `test_a() { console.log('not ok 1\\nBail out!'); ok(1) }`,
};

const MUST_FAIL = {
  ok: `test_a() { ok(0) }`,
  is: `test_a() { is(1, '1') }`,
  like: `test_a() { like('a', /b/) }`,
  isDeeply: `test_a() { isDeeply({ a: [1] }, { a: [2] }) }`,
  'a failure among passes': `test_a() { ok(1); ok(0); ok(1) } test_b() { ok(1) }`,
  'a failure after await': `async test_a() { ok(1); await new Promise((done) => setTimeout(done, 5)); ok(0) }`,
  'a throw': `test_a() { ok(1); throw new Error('two\\nlines: |') }`,
  'a rejection': `async test_a() { ok(1); throw undefined }`,
  'a plan that is missed': `@Tests(2) test_a() { ok(1) }`,
  'no assertions': `test_a() {}`,
  'a startup that throws': `test_startup() { throw 1 } test_a() { ok(1) }`,
  'a teardown that throws': `test_teardown() { throw 1 } test_a() { ok(1) }`,
  'an exit': `test_a() { ok(1); process.exit(0) }`,
  'a late failure': `test_a() { ok(1); setTimeout(() => ok(0), 20) }`,
  'a syntax error': `test_a() {`,
};

function inProject(members, command, args) {
  const dir = fs.mkdtempSync(path.join(os.tmpdir(), 'testsfor-judge-'));
  try {
    fs.mkdirSync(path.join(dir, 't'));
    fs.writeFileSync(path.join(dir, 'package.json'), '{}');
    fs.writeFileSync(
      path.join(dir, 't', 'TestsForA.ts'),
      `import { TestClass, Tests, is, isDeeply, like, ok } from 'testsfor';
       export class TestsForA extends TestClass { ${members} }`,
    );
    return spawnSync(command, args, { cwd: dir, encoding: 'utf8', timeout: 60_000 });
  } finally {
    fs.rmSync(dir, { recursive: true });
  }
}

function judge(members, shouldPass, ...flags) {
  const { status, stdout } = inProject(members, process.execPath, [bin, '--reporter', 'tap', ...flags]);
  const [, result] = Parser.parse(stdout, { strict: true }).findLast(([kind]) => kind === 'complete');
  assert.equal(status, shouldPass ? 0 : 1, stdout);
  assert.equal(result.ok, shouldPass, stdout);
  assert.ok(result.count > 0, stdout);
  assert.deepEqual(
    result.failures.filter(({ tapError }) => tapError),
    [],
  );
}

const noProve = spawnSync('prove', ['--version']).error && 'prove is not installed';

for (const [shouldPass, cases] of [
  [true, MUST_PASS],
  [false, MUST_FAIL],
]) {
  for (const [name, members] of Object.entries(cases)) {
    test(`${name} ${shouldPass ? 'passes' : 'fails'}`, () => judge(members, shouldPass));
  }
}

test('workers give the same verdicts', () => {
  judge(MUST_PASS['passing assertions'], true, '--jobs', '2');
  judge(MUST_FAIL['a failure among passes'], false, '--jobs', '2');
});

test('prove reads passing and failing runs', { skip: noProve }, () => {
  for (const [members, verdict] of [
    [MUST_PASS['printed TAP'], 'PASS'],
    [MUST_FAIL['a throw'], 'FAIL'],
  ]) {
    const { stdout } = inProject(members, 'prove', ['--exec', process.execPath, bin]);
    assert.match(stdout, new RegExp(`Result: ${verdict}`));
    assert.doesNotMatch(stdout, /Parse errors/);
  }
});
