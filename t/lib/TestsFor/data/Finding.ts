import fs from 'node:fs';
import path from 'node:path';
import { dataFiles, isDeeply, TestClass, throwsOk } from 'testsfor';
import { cmpDeeply, re } from 'testsfor/deep';
import { casesIn, casesOf } from '../../support/data.js';
import { Project } from '../../support/project.js';

export class TestsForDataFinding extends TestClass {
  project;

  test_setup() {
    this.project = new Project({
      'data/b.yml': 'age: 2',
      'data/a.json': '{ "age": 1 }',
      'data/c/d.ts': 'export default async () => [{ age: 3 as number }];',
      'data/notes.txt': 'age=9',
      'data/~$a.csv': 'a lock file',
      'data/._a.json': 'a resource fork',
      'other/e.json': '{ "age": 4 }',
      'empty/README.md': '',
    });
  }

  test_teardown() {
    this.project[Symbol.dispose]();
  }

  async ages(options) {
    return (await casesIn(this.project, options)).map((found) => found.age ?? found);
  }

  async test_a_folder_gives_its_data_files_by_name() {
    isDeeply(await this.ages(), [1, 2]);
    isDeeply(await this.ages({ recurse: true }), [1, 2, 3]);
  }

  async test_paths_keep_their_order_and_count_once() {
    isDeeply(await this.ages({ paths: ['other', 'data/b.yml', 'data'] }), [4, 2, 1]);
    isDeeply(await this.ages({ paths: ['{data,other}/*.json'] }), [1, 4]);
  }

  async test_links_are_followed_on_request_and_a_loop_ends() {
    fs.symlinkSync(this.project.path('other'), this.project.path('data/other'), 'junction');
    fs.symlinkSync(this.project.path('data'), this.project.path('other/back'), 'junction');
    isDeeply(await this.ages({ recurse: true }), [1, 2, 3]);
    isDeeply(await this.ages({ recurse: true, followSymlinks: true }), [1, 2, 3, 4]);
  }

  async test_match() {
    isDeeply(await this.ages({ match: /^[ab]/g }), [1, 2]);
    isDeeply(await this.ages({ match: /\/c\/d/, recurse: true }), [3]);
    isDeeply(await this.ages({ match: (file) => file.endsWith('.yml') }), [2]);
  }

  async test_parser() {
    isDeeply(await this.ages({ match: /txt$/, parser: (text) => ({ age: Number(text.slice(4)) }) }), [9]);
  }

  async test_filter_rewrites_or_drops() {
    const filter = ({ age }, file, index) => (index === 1 ? null : { age: age + 1, firstName: path.basename(file) });
    isDeeply(await casesOf('a.csv', 'age\n1\n2\n', { filter }), [{ age: 2, firstName: 'a.csv' }]);
    cmpDeeply(await casesOf('a.csv', 'age\n1\n', { filter: () => {} }), [re(/filter must return the case/)]);
  }

  async test_a_path_with_nothing_fails() {
    cmpDeeply(await this.ages({ paths: ['dtaa', 'empty', '*.csv', 'data/notes.txt', 'other'] }), [
      re(/no data file or folder dtaa\..*data/),
      re(/The folder empty has no data files/),
      re(/No data file matches/),
      re(/not a format that is built in/),
      4,
    ]);
  }

  test_misuse() {
    throwsOk(() => dataFiles([]), /needs a path/);
    throwsOk(() => dataFiles('a', 'b'), /as one list/);
    throwsOk(() => dataFiles('a', { recursive: true }), /no option recursive/);
    throwsOk(() => dataFiles('a', { match: '*.csv' }), /must be a regular expression or a function/);
  }
}
