import fs from 'node:fs';
import { TestClass, is, isDeeply, like } from 'testsfor';
import { COMMONJS, Probed, installed, probe, tsconfig } from '../../support/loading.js';

const named = (...files) => Object.fromEntries(files.map((file) => [file, `export default '${file}';`]));

/** A `src/main.ts` that lists the default exports of these modules. */
function listing(...specifiers) {
  const imports = specifiers.map((specifier, index) => `import m${index} from '${specifier}';`);
  return { 'src/main.ts': `${imports.join('\n')} export default [${specifiers.map((_, index) => `m${index}`)}];` };
}

export class TestsForResolution extends TestClass {
  async test_endings_and_folders() {
    const files = ['src/a.ts', 'src/b.tsx', 'src/c.mts', 'src/d/index.ts', 'src/e.js', 'src/f.config.ts', 'src/g.ts'];
    const seen = await probe({
      ...named(...files, 'src/a.js'),
      'src/data.json': '\ufeff"json"',
      ...listing('./a.js', './b.jsx', './c.mjs', './d', './e', './f.config', './g.ts', './data.json'),
    });
    isDeeply(seen, [...files, 'json']);
  }

  async test_paths_from_a_tsconfig_in_a_package_and_a_list() {
    const seen = await probe({
      ...installed('base', {}, tsconfig({ rootDirs: ['${configDir}/src', '${configDir}/made'] })),
      'config/paths.json': `{ // where things are
        "compilerOptions": { "paths": { "@/*": ["../gone/*", "../lib/*"], "@/deep/*": ["../deep/*"], "one": ["../lib/a.ts"], } } }`,
      'tsconfig.json': '\ufeff{ "extends": ["base/tsconfig.json", "./config/paths"] }',
      ...named('lib/a.ts', 'deep/b.ts', 'made/c.ts'),
      ...listing('@/a.js', '@/deep/b', 'one', './c'),
    });
    isDeeply(seen, ['lib/a.ts', 'deep/b.ts', 'lib/a.ts', 'made/c.ts']);
  }

  async test_base_url_and_require() {
    const seen = await probe({
      ...COMMONJS,
      ...tsconfig({ baseUrl: 'lib' }),
      ...named('lib/util/a.ts'),
      'src/main.js': `module.exports = require('util/a').default;`,
    });
    is(seen, 'lib/util/a.ts');
  }

  async test_a_solution_tsconfig_leads_to_its_projects() {
    const seen = await probe({
      'tsconfig.json': '{ "files": [], "references": [{ "path": "./tools.json" }, { "path": "./app.json" }] }',
      'tools.json': '{ "include": ["tools"] }',
      'app.json': '{ "include": ["src"], "compilerOptions": { "paths": { "~/*": ["./src/*"] } } }',
      ...named('src/a.ts'),
      ...listing('~/a'),
    });
    isDeeply(seen, ['src/a.ts']);
  }

  async test_a_folder_in_no_project_of_a_solution_goes_with_the_sources() {
    const seen = await probe({
      'tsconfig.json': '{ "files": [], "references": [{ "path": "./tools.json" }, { "path": "./app.json" }] }',
      'tools.json': '{ "include": ["tools"] }',
      'app.json': '{ "include": ["src"], "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }',
      ...named('src/a.ts'),
      'outside/b.ts': `export { default } from '@/a';`,
      ...listing('../outside/b'),
    });
    isDeeply(seen, ['src/a.ts']);
  }

  async test_the_tsconfig_option_holds_for_every_file() {
    using project = new Probed({
      ...tsconfig({ baseUrl: 'lib' }, 'other.json'),
      ...named('lib/a.ts'),
      ...listing('a'),
    });
    isDeeply(await project.probe(['--tsconfig', 'other.json']), ['lib/a.ts']);
  }

  async test_a_broken_tsconfig_is_named() {
    const main = { 'src/main.ts': '' };
    const seen = await probe({ ...main, 'src/tsconfig.json': '{\n"compilerOptions": {\n"a" 1 } }' });
    isDeeply([seen.message, seen.line], ['src/tsconfig.json is not valid JSON: colon expected.', 3]);
    like(
      (await probe({ ...main, 'src/tsconfig.json': '{ "extends": "./gone" }' })).message,
      /src\/tsconfig\.json.*gone/,
    );
  }

  async test_imports_and_the_packages_own_name() {
    const imports = {
      '#lib/*': './lib/*.js',
      '#by': { types: './no.d.ts', mine: './lib/b.ts' },
      '#built': './dist/c.js',
    };
    const seen = await probe({
      'package.json': JSON.stringify({ name: 'app', type: 'module', exports: './lib/a.js', imports }),
      ...tsconfig({ customConditions: ['mine'], outDir: 'dist' }),
      ...named('lib/a.ts', 'lib/b.ts', 'src/c.ts'),
      ...listing('#lib/a', '#by', '#built', 'app'),
    });
    isDeeply(seen, ['lib/a.ts', 'lib/b.ts', 'src/c.ts', 'lib/a.ts']);
  }

  async test_conditions_follow_the_importer() {
    const files = {
      ...installed(
        'dual',
        { exports: { import: './a.mjs', require: './b.cjs' } },
        { ...named('a.mjs'), 'b.cjs': `module.exports = 'b.cjs'` },
      ),
      ...installed(
        'only-esm',
        { type: 'module', exports: { import: './c.js' } },
        { 'c.js': `export default await 'c.js'` },
      ),
      ...installed('old', { main: 'lib' }, { 'lib/index.js': `module.exports = 'old'` }),
      ...listing('dual', 'only-esm', 'old'),
    };
    isDeeply(await probe(files), ['a.mjs', 'c.js', 'old']);
    isDeeply(await probe({ ...files, ...COMMONJS }), ['b.cjs', 'c.js', 'old']);
  }

  async test_a_workspace_package_as_source() {
    using project = new Probed({
      'packages/kit/package.json': '{ "name": "kit", "main": "src/index.ts" }',
      ...tsconfig({ paths: { '@/*': ['./src/*'] } }, 'packages/kit/tsconfig.json'),
      'packages/kit/src/index.ts': `export { Thing } from '@/thing';`,
      'packages/kit/src/thing.ts': 'export class Thing {}',
      'src/main.ts': `import { Thing } from 'kit'; import * as direct from '../packages/kit/src/thing'; export default Thing === direct.Thing;`,
    });
    fs.symlinkSync(project.path('packages/kit'), project.path('node_modules/kit'), 'junction');
    is(await project.probe(), true);
  }

  async test_a_package_published_as_typescript() {
    const raw = installed('raw', { main: 'a.ts' }, { 'a.ts': `export { default } from './b.js'`, ...named('b.ts') });
    isDeeply(await probe({ ...raw, ...listing('raw') }), ['b.ts']);
  }

  async test_a_native_addon() {
    const { platform, arch } = process;
    const [addon] = fs
      .readdirSync(new URL('../../../../node_modules/@swc', import.meta.url))
      .filter((name) => name.startsWith(`core-${platform}-${arch}`));
    const main = `import { parseSync } from '@swc/${addon}'; export default typeof parseSync;`;
    is(await probe({ 'src/main.ts': main }, `@swc/${addon}`), 'function');
  }

  async test_what_is_missing_is_explained() {
    const files = { ...named('src/mailer.ts'), 'src/look.vue': '', ...installed('closed', { exports: './a.js' }, {}) };
    const problem = (specifier) => probe({ ...files, ...listing(specifier) });
    const message = `Cannot find module './mailr.js' from src/main.ts. Did you mean mailer?`;
    isDeeply(await problem('./mailr.js'), { message, code: 'ERR_MODULE_NOT_FOUND', line: 1, column: 16 });
    like((await problem('@no/such/thing')).message, /Install @no\/such,/);
    like((await problem('closed/inner')).message, /closed is installed, but its "exports"/);
    like((await problem('./look.vue')).message, /no way to load a \.vue file/);
  }
}
