import fs from 'node:fs';
import path from 'node:path';
import { is, isDeeply, ok, Tags, TestClass, Timeout } from 'testsfor';
import { CHECKOUT, Project } from '../support/project.js';
import { CONVENTIONS, TSC, strictTsconfig } from '../support/tsc.js';

const ENTRY_POINTS = ['index', 'deep', 'types', 'spec', 'mock', 'meta'];

async function typeCheck(options) {
  using project = new Project(strictTsconfig({ ...options, noEmit: true, declaration: true })).link(
    '@types/node',
    'zod',
    'valibot',
  );
  fs.cpSync(path.join(CHECKOUT, 't', 'type-checks'), project.path('checks'), { recursive: true });
  const { status, output } = await project.node([TSC]);
  is(output, '');
  is(status, 0);
}

/** The declarations that users can reach, by file, without their comments and strings. */
function publicDeclarations() {
  const files = new Set(ENTRY_POINTS.map((name) => path.join(CHECKOUT, 'dist', 'types', `${name}.d.ts`)));
  const declarations = [];
  for (const file of files) {
    const text = fs.readFileSync(file, 'utf8').replaceAll(/\/\*[^]*?\*\//g, '');
    for (const [, name] of text.matchAll(/['"](\.[^'"]*)\.js['"]/g)) files.add(path.join(file, '..', `${name}.d.ts`));
    declarations.push({ file, text: text.replaceAll(/'.*?'|".*?"/g, '') });
  }
  return declarations;
}

@Timeout(60_000)
@Tags('slow')
export class TestsForStaticTypes extends TestClass {
  async test_with_standard_decorators() {
    await typeCheck(CONVENTIONS.standard);
  }

  async test_with_legacy_decorators() {
    await typeCheck(CONVENTIONS.legacy);
  }

  test_no_declaration_says_any() {
    const declarations = publicDeclarations();
    ok(declarations.length > ENTRY_POINTS.length, 'imports are followed');
    // The matcher that is called `any` is declared with brackets after it, or listed in an export.
    const saysAny = ({ text }) => /\bany\b(?![(<:])/.test(text.replaceAll(/^(?:ex|im)port (?:type )?\{[^}]*\}/gm, ''));
    isDeeply(
      declarations.filter(saysAny).map(({ file }) => file),
      [],
    );
  }
}
