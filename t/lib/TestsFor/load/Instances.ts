import { Tags, TestClass, is, isDeeply } from 'testsfor';
import { COMMONJS, Probed, installed, probe, tsconfig } from '../../support/loading.js';
import { Project } from '../../support/project.js';
import { testClass } from '../../support/sources.js';

const METADATA = tsconfig({ experimentalDecorators: true, emitDecoratorMetadata: true, target: 'es2021' });

function scanned(scanner, entity = 'entity.ts') {
  return {
    ...scanner,
    'src/base.ts': 'export class User {}',
    [`src/${entity}`]: `export * from './base';`,
    'src/main.ts': `import { scan } from 'scanner'; import { User } from './base';
      export default (await scan(import.meta.dirname + '/${entity}')).User === User;`,
  };
}

const IMPORTER = installed(
  'scanner',
  { type: 'module' },
  {
    'index.js': `import { pathToFileURL } from 'node:url'; export const scan = (file) => import(pathToFileURL(file));`,
  },
);

@Tags('slow')
export class TestsForOneInstance extends TestClass {
  async test_a_package_requires_a_project_file() {
    const scanner = installed(
      'scanner',
      {},
      { 'index.js': `exports.scan = (file) => require(file.replace(/[.]ts$/, ''));` },
    );
    is(await probe(scanned(scanner)), true);
  }

  async test_a_package_imports_a_project_file() {
    using project = new Probed(scanned(IMPORTER));
    isDeeply([await project.probe(), await project.probe()], [true, true]);
    is(await probe(scanned(IMPORTER, 'entity.js')), true);
  }

  async test_a_package_that_comes_to_import_one_by_name() {
    using project = new Probed({
      ...installed(
        'plugin',
        { type: 'module' },
        { 'index.js': `export * from './inner.js';`, 'inner.js': 'export const User = 1;' },
      ),
      'src/base.ts': 'export class User {}',
      'src/main.ts': `import * as plugin from 'plugin'; import { User } from './base'; export default plugin.User === User;`,
    });
    isDeeply([await project.probe(), await project.probe()], [false, false]);
    project.write({ 'node_modules/plugin/inner.js': `export { User } from '../../src/base.ts';` });
    isDeeply([await project.probe(), await project.probe()], [true, true]);
  }

  async test_a_package_gets_the_current_instance_under_isolation() {
    const test = `async test_a() { is((await scan(process.cwd() + '/src/base.ts')).User, User) }`;
    const imports = `import { scan } from 'scanner'; import { User } from '../../src/base';`;
    using project = new Project({
      ...scanned(IMPORTER),
      ...testClass('A', test, imports),
      ...testClass('B', test, imports),
    });
    is((await project.tap(['--isolate'], { depth: 1 })).tree, 'ok TestsForA, ok TestsForB');
  }

  async test_a_runner_script_shares_its_imports() {
    using project = new Project({
      'state.js': `export const state = { from: 'nobody' };`,
      'later.js': 'export const later = {};',
      'suite.mjs': `import { runTests } from 'testsfor'; import { state } from './state.js';
        state.from = 'script'; await runTests(); console.log('later:', (await import('./later.js')).later.from);`,
      ...testClass(
        'A',
        `test_a() { is(state.from, 'script'); later.from = 'test' }`,
        `import { state } from '../../state.js'; import { later } from '../../later.js';`,
      ),
    });
    const { status, stdout } = await project.node(['suite.mjs']);
    isDeeply([status, stdout.trim().split('\n').at(-1)], [0, 'later: test']);
  }

  async test_testsfor_is_the_same_everywhere() {
    const seen = await probe({
      ...installed('esm', { type: 'module' }, { 'index.js': `export { TestClass } from 'testsfor';` }),
      ...installed('cjs', {}, { 'index.js': `exports.TestClass = require('testsfor').TestClass;` }),
      'src/main.ts': `import { TestClass } from 'testsfor'; import * as esm from 'esm'; import * as cjs from 'cjs';
        export default [esm.TestClass === TestClass, cjs.TestClass === TestClass];`,
    });
    isDeeply(seen, [true, true]);
  }
}

@Tags('slow')
export class TestsForFrameworks extends TestClass {
  async test_tsyringe_injects_by_type() {
    const files = {
      ...METADATA,
      'src/clock.ts': 'export class Clock { now = 7 } export interface Options { name: string }',
      'src/app.ts': `import { inject, injectable } from 'tsyringe'; import { Clock, Options } from './clock';
        @injectable() export class App { constructor(readonly clock: Clock, @inject('options') readonly options: Options) {} }`,
      'src/main.ts': `import { container } from 'tsyringe'; import { App } from './app';
        export default container.register('options', { useValue: { name: 'x' } }).resolve(App);`,
    };
    isDeeply(await probe(files, 'tsyringe'), { clock: { now: 7 }, options: { name: 'x' } });
  }

  async test_typeorm_finds_entities_that_import_each_other() {
    const typeorm = `import { Column, Entity, ManyToOne, OneToMany, PrimaryGeneratedColumn } from 'typeorm';`;
    const files = {
      ...METADATA,
      'src/role.ts': `export enum Role { Admin = 'admin' }`,
      'src/entities/user.ts': `${typeorm} import { Post } from './post'; import { Role } from '../role';
        @Entity() export class User { @PrimaryGeneratedColumn() id: number; @Column() role: Role;
          @OneToMany(() => Post, (post) => post.author) posts: Post[] }`,
      'src/entities/post.ts': `${typeorm} import { User } from './user';
        @Entity() export class Post { @PrimaryGeneratedColumn() id: number; @Column() title: string;
          @ManyToOne(() => User, (user) => user.posts, { cascade: true }) author: User }`,
      'src/main.ts': `import { DataSource } from 'typeorm'; import { User } from './entities/user'; import { Post } from './entities/post';
        const db = await new DataSource({ type: 'sqljs', entities: ['src/entities/*.ts'], synchronize: true }).initialize();
        await db.getRepository(Post).save({ title: 'hello', author: { role: 'admin' } });
        const [user] = await db.getRepository(User).find({ relations: { posts: true } });
        await db.destroy(); export default [user.posts[0] instanceof Post, user];`,
    };
    const expected = [true, { id: 1, role: 'admin', posts: [{ id: 1, title: 'hello' }] }];
    isDeeply(await probe(files, 'typeorm', 'sql.js'), expected);
    isDeeply(await probe({ ...files, ...COMMONJS }, 'typeorm', 'sql.js'), expected);
  }

  async test_preact_renders_a_component() {
    const files = {
      ...tsconfig({ jsx: 'react-jsx', jsxImportSource: 'preact' }),
      'src/hello.tsx': `import { useState } from 'preact/hooks';
        export function Hello({ to }: { to: string }) { const [word] = useState('Hello'); return <p>{word}, {to}</p>; }`,
      'src/main.tsx': `import { render } from 'preact-render-to-string'; import { Hello } from './hello'; export default render(<Hello to="Ada" />);`,
    };
    is(await probe(files, 'preact', 'preact-render-to-string'), '<p>Hello, Ada</p>');
    is(await probe({ ...files, ...COMMONJS }, 'preact', 'preact-render-to-string'), '<p>Hello, Ada</p>');
  }

  async test_a_package_and_a_project_file_import_each_other() {
    const files = {
      ...installed(
        'orm',
        { type: 'module' },
        {
          'index.js': `import config from '../../src/config.ts'; export const read = () => config;
          export function define(value) { return value } export const late = 2;`,
        },
      ),
      ...installed('wrapper', { type: 'module' }, { 'index.js': `export * from 'orm';` }),
    };
    const after = (first, config) =>
      probe({
        ...files,
        'src/config.ts': `import { define, late } from 'orm'; export default ${config};`,
        'src/main.ts': `import '${first}'; import { read } from 'orm'; import config from './config';
        export default [read() === config, config];`,
      });
    isDeeply(await after('orm', 'define([1])'), [true, [1]], 'the file runs first, and sees hoisted functions');
    isDeeply(await after('wrapper', 'define([1])'), [true, [1]], 'the same behind another package');
    isDeeply(await after('./config', '[late]'), [true, [2]], 'the package runs first');
  }
}
