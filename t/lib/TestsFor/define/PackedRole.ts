import fs from 'node:fs';
import { is, like, Tags, TestClass, Timeout } from 'testsfor';
import { Project } from '../../support/project.js';
import { CONVENTIONS, TSC, strictTsconfig } from '../../support/tsc.js';

const ROLE = `
import { Before, Fixture, is, Tags, TestRole, Tests } from 'testsfor';

export abstract class StoreContract extends TestRole {
  static requires = ['store'];
  abstract store: Map<string, number>;
  #calls = 0;
  @Fixture() get key() { return 'a'; }
  @Before('test_setup') empty() { this.store.clear(); }
  @Tests(2) @Tags('contract') stores() {
    is(this.store.size, 0);
    is(this.store.set(this.key, ++this.#calls).get('a'), 1);
  }
}
export abstract class Extended extends TestRole.with(StoreContract) {}`;

const user = (members) => ({
  't/TestsFor/Store.ts': `import { TestClass } from 'testsfor'; import { Extended } from 'store-contract';
    export class TestsForStore extends TestClass.with(Extended) { ${members} }`,
});

async function succeed(done) {
  const { status, output } = await done;
  if (status !== 0) throw new Error(output);
}

/** Compiles and packs the role as its author would, and installs it with npm. */
async function install(project, type, options) {
  const manifest = { name: 'store-contract', version: '1.0.0', type, exports: './dist/index.js', files: ['dist'] };
  using author = new Project({
    'package.json': JSON.stringify({ ...manifest, peerDependencies: { testsfor: '*' } }),
    'index.ts': ROLE,
    ...strictTsconfig({ ...options, declaration: true, outDir: 'dist' }),
  }).link('@types/node');
  const npm = (...args) => succeed(author.start('npm', [...args, '--offline', '--cache', author.path('cache')]).done);
  await succeed(author.node([TSC]));
  await npm('pack');
  await npm('install', './store-contract-1.0.0.tgz', '--prefix', author.path('site'), '--legacy-peer-deps');
  fs.renameSync(author.path('site/node_modules/store-contract'), project.path('node_modules/store-contract'));
}

@Timeout(120_000)
@Tags('slow')
export class TestsForPackedRole extends TestClass {
  // The package and the project that uses it never share a convention here.
  async check(type, ofPackage, ofProject) {
    using project = new Project({
      ...strictTsconfig({ ...ofProject, noEmit: true }),
      ...user(`store = new Map([['old', 0]]);`),
    });
    await install(project.link('@types/node'), type, ofPackage);
    is((await project.tap(['--tags', 'contract'])).tree, 'ok TestsForStore { ok stores }');
    is((await project.node([TSC])).output, '');

    project.write(user(''));
    like((await project.run()).output, /StoreContract requires 'store'/);
    like((await project.node([TSC])).output, /does not implement inherited abstract member '?store/);
  }

  async test_an_es_module_with_standard_decorators() {
    await this.check('module', CONVENTIONS.standard, CONVENTIONS.legacy);
  }

  async test_commonjs_with_legacy_decorators() {
    await this.check('commonjs', CONVENTIONS.legacy, CONVENTIONS.standard);
  }
}
