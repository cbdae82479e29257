import { is, like, TestClass, unlike } from 'testsfor';
import { docCoverageOk, isFastest, namespacesClean, versionAllSame, versionOk } from 'testsfor/meta';
import { outcome } from '../../support/outcome.js';
import { Project } from '../../support/project.js';

const manifest = (folder, fields) => ({ [`${folder}/package.json`]: JSON.stringify(fields) });

function undocumented(files, entry = 'index.ts') {
  using project = new Project(files);
  const text = outcome(() => docCoverageOk(project.path(entry)));
  return text.startsWith('ok')
    ? ''
    : (text
        .match(/\w+ \(\S+:\d+\)/g)
        ?.join(' ')
        .replace(/\(\S+\//g, '(') ?? text);
}

export class TestsForPackages extends TestClass {
  test_every_kind_of_export_needs_a_doc_comment() {
    const lines = [
      'export const { a, b: [c] } = pair;',
      'export function d() {}',
      '// Not a doc comment.\nexport class E {}',
      '/* Nor this. */ export interface F {}',
      '/** */ export type G = 1;',
      '/** Not this one. */ const other = "/** é */"; export enum H {}',
      'const i = 1; export { i as j };',
      'export default 1;',
    ];
    is(
      undocumented({ 'index.ts': lines.join('\n') }).replaceAll('index.ts:', ''),
      'a (1) c (1) d (2) E (4) F (5) G (6) H (7) j (8) default (9)',
    );
  }

  test_a_doc_comment_may_be_in_any_usual_place() {
    const source = `\uFEFF/** É. */\r\nexport function a(x: 1): void;\r\nexport function a(x: unknown) {}
      /** B. */ @sealed export class B {}
      /** C. */
      // oxlint-disable-next-line
      export const c = 1;
      /** D. */ class D {} export default D;
      /** All. */ export * as all from './other.js';
      export { readFile } from 'node:fs';`;
    is(undocumented({ 'index.ts': source, 'other.ts': 'export const x = 1;' }), '');
  }

  test_re_exports_are_followed() {
    const files = {
      'index.ts': `export * from './a.js'; export type { T } from './b'; import { y } from './b.js'; export { y };`,
      'a.ts': `export * from './index.js';\nexport const x = 1; export default 2;`,
      'b.ts': `/** T. */ export type T = 1;\n\nexport const y = 1, unused = 2;`,
    };
    is(undocumented(files), 'x (a.ts:2) y (b.ts:3)');
  }

  test_common_js_exports() {
    const source = `/** A. */ function a() {}\nmodule.exports = { a, b: 1, /** C. */ c() {} };\nexports.d = 1;`;
    is(undocumented({ 'index.cjs': source }, 'index.cjs'), 'b (index.cjs:2) d (index.cjs:3)');
  }

  test_doc_coverage_of_nothing_fails() {
    like(undocumented({ 'index.ts': 'const a = 1;' }), /exports nothing/);
    like(undocumented({}), /found nothing at/);
    like(undocumented({ 'index.ts': 'export const = ;' }), /^not ok/);
  }

  test_versions_in_a_workspace() {
    using project = new Project({
      ...manifest('.', { private: true, workspaces: ['packages/*'] }),
      ...manifest('packages/a', { version: '1.0.0-rc.1' }),
      ...manifest('packages/b', { version: '1.0.0-rc.1' }),
    });
    versionOk(project.dir);
    versionAllSame(project.dir);
    project.write(manifest('packages/c', { version: '1.0.0' }));
    like(
      outcome(() => versionAllSame(project.dir)),
      /^not ok[^]*2 different versions[^]*1\.0\.0: \S*packages\/c/,
    );
    for (const version of ['v1.0.0', '1.0', '01.0.0', 1, undefined]) {
      project.write(manifest('packages/c', { version }));
      like(
        outcome(() => versionOk(project.dir)),
        /^not ok[^]*packages\/c\/package\.json has/,
        String(version),
      );
    }
    project.write({ 'pnpm-workspace.yaml': 'packages: ["packages/*", "!packages/c"]' });
    versionAllSame(project.dir);
  }

  async test_an_import_that_leaks() {
    using project = new Project({
      'clean.ts': `import 'node:http'; console.log(new URL('file:///'), typeof fetch, process.title); setInterval(() => {}, 1000);`,
      'leaky.ts': `globalThis.debug = true; Array.prototype.last = () => {}; JSON.parse = () => {};`,
      'broken.ts': `throw new Error('boom');`,
    });
    const [clean, leaky, broken, missing] = await Promise.all(
      ['clean', 'leaky', 'broken', 'missing'].map((name) => outcome(() => namespacesClean(project.path(`${name}.ts`)))),
    );
    like(clean, /^ok/);
    like(
      leaky,
      /^not ok[^]*globalThis\.debug was added\n *Array\.prototype\.last was added\n *JSON\.parse was replaced$/,
    );
    like(broken, /^not ok[^]*boom/);
    like(missing, /^not ok[^]*missing\.ts/);
  }

  async test_an_earlier_import_hides_no_leak() {
    await namespacesClean('../../support/animals.js');
    await namespacesClean('semver');
    await namespacesClean('node:zlib');
    like(await outcome(() => namespacesClean('reflect-metadata')), /^not ok[^]*Reflect\.getMetadata was added/);
  }

  async test_the_fastest_needs_a_clear_lead() {
    const list = Array.from({ length: 20_000 }, (_, index) => `${index}`);
    const candidates = { first: () => list.indexOf('0'), last: () => list.indexOf('none') };
    await isFastest('first', candidates);
    like(await outcome(() => isFastest('last', candidates)), /^not ok[^]*last is slower than first[^]*a call/);
    unlike(await outcome(() => isFastest('a', { a: candidates.last, b: candidates.last })), /^ok/);
    like(await outcome(() => isFastest('other', candidates)), /^not ok[^]*has no candidate 'other'/);
  }
}
