import fs from 'node:fs';
import path from 'node:path';
import { parseSync } from 'rolldown/utils';
import { isDeeply, TestClass } from 'testsfor';
import { CHECKOUT } from '../../support/project.js';
import { Page } from './page.js';

/** The names that a source file exports, types included. */
function exportsOf(file) {
  const entries = parseSync(file, fs.readFileSync(file, 'utf8')).module.staticExports.flatMap((each) => each.entries);
  return entries.flatMap(
    ({ exportName, moduleRequest }) =>
      exportName.name ?? exportsOf(path.join(file, '..', moduleRequest.value.replace(/js$/, 'ts'))),
  );
}

export class TestsForDocIndex extends TestClass {
  test_it_lists_exactly_what_each_entry_point_exports() {
    const listed = {};
    let names;
    for (const token of new Page('docs/exports.md').tokens) {
      if (token.type === 'heading' && token.depth === 2) names = listed[token.text.replaceAll('`', '')] = [];
      if (token.type === 'table') names.push(...token.rows.map(([name]) => /^\[`(\w+)`\]/.exec(name.text)[1]));
    }
    const { exports } = JSON.parse(fs.readFileSync(path.join(CHECKOUT, 'package.json'), 'utf8'));
    const exported = Object.keys(exports).map((subpath) => [
      `testsfor${subpath.slice(1)}`,
      exportsOf(path.join(CHECKOUT, 'src', `${subpath.slice(2) || 'index'}.ts`)).sort(),
    ]);
    for (const list of Object.values(listed)) list.sort();
    isDeeply(listed, Object.fromEntries(exported));
  }
}
