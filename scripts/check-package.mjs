// What is in the tarball, and whether its types compile for users.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { fetchPackages, run, step, writeFiles } from './commands.mjs';

const root = path.join(import.meta.dirname, '..');
const manifest = JSON.parse(fs.readFileSync(path.join(root, 'package.json'), 'utf8'));

const WANTED = /^package\/(?:package\.json|README\.md|LICENSE|bin\/\w+\.js|docs\/.+|dist\/.+(?<!\.map))$/;
const INTERNAL_TYPES = /^package\/dist\/types\/(?:load|plan|report)\//;

/** The oldest that is supported, and the last of each major version. */
const TYPESCRIPTS = ['5.0', '5.9', '6', '7'];
const RESOLUTIONS = { nodenext: 'nodenext', bundler: 'esnext' };

const USE = `${Object.keys(manifest.exports)
  .map((entry, index) => `export * as entry${index} from '${path.posix.join('testsfor', entry)}';`)
  .join('\n')}
import { Tags, TestClass, Tests, is } from 'testsfor';
import { mockObject } from 'testsfor/mock';

export class TestsForUse extends TestClass {
  @Tests(1) @Tags('fast') works(): void {
    is(this.test_signal.aborted, false);
    // @ts-expect-error: the types are really there.
    mockObject<{ size: number }>({ size: 'large' });
  }
}
`;

function checkContents(tarball) {
  const files = run(root, ['tar', '-tzf', tarball]).trim().split('\n');
  assert.deepEqual(
    files.filter((file) => !WANTED.test(file) || INTERNAL_TYPES.test(file)),
    [],
  );
}

function checkTypes(project, tsc) {
  for (const [moduleResolution, module] of Object.entries(RESOLUTIONS)) {
    for (const types of [[], ['node']]) {
      const strictness = { strict: true, skipLibCheck: false, noEmit: true };
      const compilerOptions = { ...strictness, target: 'es2020', lib: ['es2020'], module, moduleResolution, types };
      writeFiles(project, { 'tsconfig.json': JSON.stringify({ compilerOptions }) });
      run(project, [process.execPath, tsc]);
    }
  }
}

export function checkPackage(tarball, scratch) {
  const tool = (name, ...words) => run(root, [path.join(root, 'node_modules', '.bin', name), ...words]);
  step('the tarball holds only what users need', () => checkContents(tarball));
  step('publint', () => tool('publint', '--strict', tarball));
  step('arethetypeswrong', () => tool('attw', tarball));
  for (const version of TYPESCRIPTS) {
    step(`the types compile with TypeScript ${version}`, () => {
      const project = path.join(scratch, `typescript-${version}`);
      const nodeTypes = version === '5.0' ? '20.2' : manifest.devDependencies['@types/node'];
      const modules = fetchPackages(project, [tarball, `typescript@${version}`, `@types/node@${nodeTypes}`]);
      writeFiles(project, { 'module.mts': USE, 'common.ts': USE });
      checkTypes(project, path.join(modules, 'typescript', 'bin', 'tsc'));
    });
  }
}
