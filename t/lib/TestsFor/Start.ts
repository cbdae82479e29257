import fs from 'node:fs';
import path from 'node:path';
import { Tags, TestClass, is, isDeeply, isnt, like, ok } from 'testsfor';
import { CHECKOUT, Project } from '../support/project.js';

const CACHE = 'node_modules/.cache/testsfor';
const COPY = 'node_modules/testsfor';
const SUITE = `import { TestClass, ok } from 'testsfor';
  import { createRequire } from 'node:module';
  export class TestsForOne extends TestClass {
    test_a() { ok(true); console.log('loaded:', Object.keys(createRequire(import.meta.url).cache).length); }
  }`;

/** How testsfor starts from its own bytecode. It runs a copy, whose cache is the project's. */
@Tags('slow')
export class TestsForStart extends TestClass {
  project;

  test_setup() {
    this.project = new Project({ 't/TestsForOne.ts': SUITE });
    fs.unlinkSync(this.project.path(COPY));
    for (const name of ['bin', 'dist', 'package.json']) {
      fs.cpSync(path.join(CHECKOUT, name), this.project.path(`${COPY}/${name}`), { recursive: true });
    }
    fs.symlinkSync(path.join(CHECKOUT, 'node_modules'), this.project.path(`${COPY}/node_modules`), 'junction');
  }

  test_teardown() {
    this.project[Symbol.dispose]();
  }

  async run(...args) {
    const { status, output } = await this.project.node([`${COPY}/bin/testsfor.js`, ...args]);
    is(status, 0, output);
    return output;
  }

  bytecodeFiles() {
    const names = fs.existsSync(this.project.path(CACHE)) ? fs.readdirSync(this.project.path(CACHE)) : [];
    return names.filter((name) => name.includes('.bytecode')).map((name) => this.project.path(`${CACHE}/${name}`));
  }

  async test_a_warm_start_loads_three_files_and_saves_nothing() {
    await this.run();
    await this.run();
    const inodes = () => this.bytecodeFiles().map((file) => fs.statSync(file).ino);
    const before = inodes();
    is(before.length, 2);
    like(await this.run(), /loaded: 3\n/);
    isDeeply(inodes(), before);
  }

  async test_an_edit_of_the_same_length_is_seen() {
    await this.run();
    const bundle = `${COPY}/dist/core.bundle.js`;
    this.project.write({ [bundle]: this.project.read(bundle).replaceAll('Took ', 'TOOK ') });
    like(await this.run(), /TOOK /);
  }

  async test_damaged_bytecode_is_replaced() {
    await this.run();
    const [file] = this.bytecodeFiles();
    const whole = fs.readFileSync(file);
    for (const damaged of [Buffer.from(whole).fill(7, whole.length >> 1), whole.subarray(0, 2)]) {
      fs.writeFileSync(file, damaged);
      await this.run();
      isnt(fs.readFileSync(file).compare(damaged), 0);
    }
  }

  async test_a_cache_that_cannot_be_written() {
    this.project.write({ [CACHE]: 'a file in place of the folder' });
    like(await this.run(), /1 passed/);
  }

  async test_no_cache_leaves_none() {
    await this.run('--no-cache');
    ok(this.bytecodeFiles().length === 0);
  }
}
