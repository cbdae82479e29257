import fs from 'node:fs';
import path from 'node:path';
import { isDeeply, ok, TestClass } from 'testsfor';
import { CHECKOUT, Project } from '../../support/project.js';
import { manual, Page } from './page.js';

const KEYWORDS = ['this', 'static', 'await', 'async', 'import', 'extends', 'super', 'abstract', 'typeof', 'testsfor'];

const matches = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);

function builtText(ending) {
  const dist = path.join(CHECKOUT, 'dist');
  const files = fs.readdirSync(dist, { recursive: true }).filter((name) => name.endsWith(ending));
  return files.map((name) => fs.readFileSync(path.join(dist, name), 'utf8')).join('\n');
}

/** The names that the built package has. */
async function vocabulary() {
  using project = new Project();
  const subpaths = Object.keys(JSON.parse(project.read('node_modules/testsfor/package.json')).exports);
  const modules = await Promise.all(subpaths.map((subpath) => import(`testsfor${subpath.slice(1)}`)));
  return {
    exports: modules.flatMap(Object.keys).filter((name) => name !== 'default'),
    members: matches(builtText('.d.ts'), /^ +(?:(?:readonly|static|get) )*(\w+)\??[(:<]/gm),
    flags: matches((await project.run(['--help'])).stdout, /(--[a-z][a-z-]*)/g),
    variables: matches(builtText('.js'), /\b([A-Z]+_[A-Z_]+)\b/g),
  };
}

/** Of a piece of code, this reads the first name, the members, the keys and the flags. Other words are the reader's own. */
function unknownNames(span, { exports, members, flags, variables }) {
  const code = span.replace(/'[^']*'|(?<=[( ])\/.*\//g, "''");
  const isKnown = (name) =>
    [exports, variables, KEYWORDS].some((names) => names.includes(name)) ||
    name in globalThis ||
    name in TestClass.prototype;
  return [
    ...matches(code, /(?:^await |^not\.|^extends |@|^)(\w+)/g).filter((name) => !isKnown(name)),
    ...matches(code, /(?:(?<!^not|\.|\d)\.|^static |\{ )(\w+)/g).filter((name) => !members.includes(name)),
    ...matches(code, /(--[a-z][a-z-]*)/g).filter((flag) => !flags.includes(flag)),
  ];
}

/** The code in the columns headed "testsfor". */
function ourSpans(page) {
  const cells = page.all('table').flatMap(({ header, rows }) => {
    const column = header.findIndex(({ text }) => text === 'testsfor');
    return rows.map((row) => row[column]?.text ?? '');
  });
  return cells.flatMap((cell) => matches(cell, /`([^`]+)`/g));
}

export class TestsForDocNames extends TestClass {
  async test_startup() {
    this.known = await vocabulary();
  }

  test_tables_for_newcomers_name_only_what_exists() {
    for (const name of ['docs/from-perl.md', 'docs/from-jest.md']) {
      const spans = ourSpans(new Page(name));
      ok(spans.length > 0, `${name} has a column of our names`);
      const unknown = spans.flatMap((span) => unknownNames(span, this.known));
      isDeeply(unknown, [], name);
    }
  }

  test_every_export_and_flag_is_in_the_reference() {
    const pages = manual().filter(({ name }) => !/^docs.(from-|exports)/.test(name));
    const code = pages.flatMap((page) => [...page.all('codespan'), ...page.all('code')]).map(({ text }) => text);
    const words = matches(code.join(' ').replace(/--\[no-\](\w+)/g, '--$1 --no-$1'), /([\w-]+)/g);
    const missing = [...this.known.exports, ...this.known.flags].filter((name) => !words.includes(name));
    isDeeply(missing, []);
  }

  test_a_wrong_name_is_found() {
    const spans = ['isDeep(a, b)', '@Tag', 'not.does', 'this.test_skipp()', 'static instance_', '--tag', 'is(a, b)'];
    const unknown = spans.flatMap((span) => unknownNames(span, this.known));
    isDeeply(unknown, ['isDeep', 'Tag', 'does', 'test_skipp', 'instance_', '--tag']);
  }
}
