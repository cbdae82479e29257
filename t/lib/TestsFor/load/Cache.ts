import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Tags, TestClass, cmpOk, is, isDeeply, isnt } from 'testsfor';
import { Probed, installed, tsconfig } from '../../support/loading.js';

const FOLDER = 'node_modules/.cache/testsfor';
const TOOLS = `import { createRequire } from 'node:module';
  const loaded = Object.keys(createRequire(import.meta.url).cache).join();
  export default ['@swc/core', 'get-tsconfig', 'trace-mapping'].filter((name) => loaded.replaceAll('\\\\', '/').includes(name));`;

@Tags('slow')
export class TestsForCompileCache extends TestClass {
  project;

  test_setup() {
    this.project = new Probed({ 'src/main.ts': `export { default } from './n';`, 'src/n.ts': 'export default 1;' });
  }

  test_teardown() {
    this.project[Symbol.dispose]();
  }

  packs() {
    const names = fs.readdirSync(this.project.path(FOLDER)).filter((name) => name.endsWith('.pack'));
    return names.map((name) => this.project.path(`${FOLDER}/${name}`));
  }

  /** Runs until all that can be cached is. A file that has only just been written is not trusted by its stamp. */
  async warm() {
    await sleep(50);
    await this.project.probe();
    return this.project.probe();
  }

  async test_a_warm_run_loads_no_tools_and_writes_nothing() {
    this.project.write({ ...tsconfig({}), 'src/main.ts': TOOLS });
    isDeeply(await this.project.probe(), ['@swc/core', 'get-tsconfig']);
    await this.warm();
    const before = this.packs();
    isDeeply(await this.project.probe(), []);
    isDeeply(this.packs(), before);
  }

  async test_an_edit_of_the_same_size_and_time() {
    const file = this.project.path('src/n.ts');
    fs.utimesSync(file, 1000, 1000);
    await this.warm();
    fs.writeFileSync(file, 'export default 2;');
    fs.utimesSync(file, 1000, 1000);
    is(await this.project.probe(), 2);
  }

  async test_edits_within_one_run() {
    const main = `import fs from 'node:fs'; const seen = [];
      for (let n = 0; n < 5; n++) { fs.writeFileSync('src/n.ts', 'export default ' + n); seen.push((await import('./n?' + n)).default); }
      export default seen;`;
    isDeeply(await this.project.write({ 'src/main.ts': main }).probe(), [0, 1, 2, 3, 4]);
  }

  async test_files_that_appear_and_vanish() {
    this.project.write({ 'src/n/index.js': 'export default 2;' });
    is(await this.warm(), 1);
    fs.rmSync(this.project.path('src/n.ts'));
    is(await this.project.probe(), 2);
    is(await this.project.write({ 'src/n.js': 'export default 3;' }).probe(), 3);
  }

  async test_options_that_change() {
    this.project.write({
      'tsconfig.json': '{ "extends": "./base" }',
      'base.json': '{}',
      'src/n.ts': 'class A { bare?: 1 } export default [Object.keys(new A()).length, typeof require];',
    });
    isDeeply(await this.warm(), [1, 'undefined']);
    isDeeply(await this.project.write(tsconfig({ target: 'es2020' }, 'base.json')).probe(), [0, 'undefined']);
    isDeeply(await this.project.write({ 'src/tsconfig.json': '{}' }).probe(), [1, 'undefined']);
    isDeeply(await this.project.write({ 'src/package.json': '{}' }).probe(), [1, 'function']);
  }

  async test_damage_only_costs_time() {
    const damages = [
      (bytes) => bytes.subarray(0, bytes.length >> 1),
      (bytes) => Buffer.from(bytes.toString('latin1').replaceAll('_default = 1', '_default = 9'), 'latin1'),
      (bytes) => bytes.map((byte, index) => (index % 97 === 0 ? ~byte : byte)),
      (bytes) => bytes.fill(255),
      () => '',
    ];
    for (const damage of damages) {
      await this.warm();
      for (const pack of this.packs()) fs.writeFileSync(pack, damage(fs.readFileSync(pack)));
      is(await this.project.probe(), 1);
    }
  }

  async test_a_cache_that_cannot_be_written() {
    is(await this.project.write({ 'node_modules/.cache': 'a file is in the way' }).probe(), 1);
  }

  async test_no_cache_writes_none() {
    is(await this.project.probe(['--no-cache']), 1);
    is(fs.existsSync(this.project.path(FOLDER)) ? this.packs().length : 0, 0);
  }

  async test_runs_at_the_same_time() {
    const runs = await Promise.all([1, 2, 3].map(() => this.project.run()));
    isDeeply(
      runs.map(({ status }) => status),
      [0, 0, 0],
    );
    is(await this.project.probe(), 1);
  }

  async test_files_that_are_gone_do_not_pile_up() {
    const size = 50_000;
    for (let round = 0; round < 20; round++) {
      const big = { [`src/big${round}.ts`]: `export const text = '${'x'.repeat(size)}';` };
      await this.project.write({ ...big, 'src/n.ts': `import './big${round}'; export default 1;` }).probe();
      fs.rmSync(this.project.path(`src/big${round}.ts`));
    }
    cmpOk(
      this.packs().reduce((sum, pack) => sum + fs.statSync(pack).size, 0),
      '<',
      10 * size,
    );
  }

  async test_a_kill_while_it_is_written() {
    const killer = `const fs = require('node:fs'), { writeFileSync } = fs;
      fs.writeFileSync = (to, bytes, ...rest) => {
        if (typeof to !== 'number' || to <= 2 || !Buffer.isBuffer(bytes)) return writeFileSync(to, bytes, ...rest);
        writeFileSync(to, bytes.subarray(0, -20));
        process.kill(process.pid, 'SIGKILL');
      };`;
    await this.warm();
    const before = this.packs().length;
    this.project.write({ 'killer.cjs': killer, 'src/n.ts': 'export default 2;' });
    const { status } = await this.project.run([], { env: { NODE_OPTIONS: '--require ./killer.cjs' } });
    isnt(status, 0, 'killed');
    is(this.packs().length, before + 1, 'with a pack half written');
    is(await this.project.probe(), 2);
  }

  async test_an_import_made_with_function_survives_the_cache() {
    this.project.write({
      'src/n.ts': 'export default {};',
      'src/main.ts': `import n from './n'; const load = new Function('name', 'return import(name)');
        export default [typeof (await load('node:os')).EOL, (await load(import.meta.resolve('./n'))).default === n];`,
    });
    for (const run of [1, 2, 3]) isDeeply(await this.project.probe(), ['string', true], `run ${run}`);
  }

  async test_the_compiler_loads_where_only_the_project_is_writable() {
    const blocked = this.project.write({ blocked: 'a file is in the way' }).path('blocked');
    const names = ['HOME', 'XDG_CACHE_HOME', 'TMPDIR', 'LOCALAPPDATA'];
    is(await this.project.probe([], { env: Object.fromEntries(names.map((name) => [name, blocked])) }), 1);
  }

  async test_a_package_is_the_same_from_bytecode() {
    const code = (n) => `exports.seen = [${n}, new Error().stack.match(/index\\.js:(\\d+:\\d+)/)[1], this === exports,
      require('./inner'), require.resolve('./inner') === __dirname + require('path').sep + 'inner.js', typeof require.cache];`;
    this.project.write({
      ...installed(
        'plain',
        {},
        { 'index.js': code(1), 'inner.js': 'module.exports = module.parent.id === require.resolve("./index")' },
      ),
      ...installed('later', {}, { 'index.js': `exports.load = () => import('node:os');` }),
      ...installed('detected', {}, { 'index.js': 'export const kind = typeof require;' }),
      'src/main.ts': `import { seen } from 'plain'; import { load } from 'later'; import { kind } from 'detected';
        export default [...seen, typeof (await load()).EOL, kind];`,
    });
    const rest = ['1:20', true, true, true, 'object', 'string', 'undefined'];
    for (const run of [1, 2, 3]) isDeeply(await this.project.probe(), [1, ...rest], `run ${run}`);
    const isKept =
      fs.existsSync(this.project.path(`${FOLDER}/packages`)) ||
      this.packs().some((pack) => /package \S+plain/.test(fs.readFileSync(pack, 'latin1')));
    is(isKept, true, 'its bytecode is kept');
    this.project.write({ 'node_modules/plain/index.js': code(2) });
    isDeeply(await this.project.probe(), [2, ...rest], 'after an edit of the same size');
  }
}
