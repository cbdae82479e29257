import { dataFiles, is, isDeeply, like, TestClass, throwsOk } from 'testsfor';
import { cmpDeeply, re } from 'testsfor/deep';
import { ArrayRef, Int, Num, Str } from 'testsfor/types';
import { casesIn, casesOf } from '../../support/data.js';
import { Project } from '../../support/project.js';
import { run } from '../../support/running.js';
import { testClass } from '../../support/sources.js';

const SUMS = { a: Int, b: Int, sum: Int };
const TEXTS = { name: Str, city: Str };
const SUM = { a: 3, b: 3, sum: 6 };
const BOB = { name: 'Bob', city: 'Rome' };
const LOST = re(/^a\.csv:1: the header is in row \d+, so the (row|\d+ rows) above it would not run/);

const withName = (hex) => Buffer.concat([Buffer.from('name\n'), Buffer.from(hex, 'hex'), Buffer.from('\n')]);

const FOREIGN = [
  ['shift_jis', '8e529363', '山田'],
  ['shift_jis', '82a082a2', 'あい'],
  ['gbk', 'd5c5c8fd', '张三'],
  ['big5', 'a5d5a4d1', '白天'],
  ['euc-kr', 'b1e8c3b6', '김철'],
  ['windows-1251', 'c8e2e0ed', 'Иван'],
  ['windows-1251', 'dfed', 'Ян'],
  ['windows-1250', 'a3f3649f', 'Łódź'],
];

export class TestsForDataMisreads extends TestClass {
  async test_cases_above_the_header_fail() {
    const above = ['1,1,3', '1,1,3\n', '1,,1', '7', 'x,y,z', 'x,y\n1,2\n', 'k,v\nAda,Rome\n', '1,1,2\n'.repeat(80)];
    for (const rows of above) {
      cmpDeeply(await casesOf('a.csv', `${rows}\na,b,sum\n3,3,6\n`, { fields: SUMS }), [LOST, SUM], rows.slice(0, 20));
    }
    for (const rows of ['Ada,London', 'Ada,London\n', 'Ada,', ',London', '#fff,white', 'name\nAda\n']) {
      cmpDeeply(await casesOf('a.csv', `${rows}\nname,city\nBob,Rome\n`, { fields: TEXTS }), [LOST, BOB], rows);
    }
    cmpDeeply(await casesOf('a.csv', 'Ada\nname\nBob\n', { fields: TEXTS }), [LOST, { name: 'Bob' }]);
  }

  async test_with_no_fields_a_row_of_numbers_is_not_the_header() {
    using project = new Project({ 'a.csv': '1,2,4\na,b,sum\n3,3,6\n' });
    const [{ problem }] = await dataFiles(project.path('a.csv')).load(undefined);
    like(problem.message, /a\.csv:1: the first row holds numbers/);
  }

  async test_with_no_fields_a_mark_in_the_cells_is_not_the_separator() {
    const read = (text) => casesOf('a.csv', text, { fields: null });
    isDeeply(await read('name;n\nAda;1,5\nBob;2,5\n'), [
      { name: 'Ada', n: '1,5' },
      { name: 'Bob', n: '2,5' },
    ]);
    isDeeply(await read('name,tags\nAda,a|b|c\n'), [{ name: 'Ada', tags: 'a|b|c' }]);
    isDeeply(await read('Sums, draft\n\na;b;c\n1;2;3\n').then((cases) => cases.at(-1)), { a: '1', b: '2', c: '3' });
    like((await read('word\nAda\na|b\nc|d\n'))[0], /2 rows above it would not run.*If the table has one column/);
    isDeeply(await read('word\nAda\n"a|b"\n'), [{ word: 'Ada' }, { word: 'a|b' }]);
  }

  async test_with_no_fields_a_doubtful_header_gets_a_warning() {
    const warningsOf = async (text, warnings = []) => (
      await casesOf('a.csv', text, { fields: null, warnings }),
      warnings
    );
    cmpDeeply(await warningsOf('Ada,3\nBob,4\n'), [re(/^a\.csv:1: .*holds the number 3/)]);
    cmpDeeply(await warningsOf('name\nLee, Ada\nRay, Bob\n'), [re(/^a\.csv:1: This row was taken for a title/)]);
    for (const top of ['description,2024', '# People\nname,n', 'People\n\nname,n', 'People,\nname,n'])
      isDeeply(await warningsOf(`${top}\nAda,3\n`), [], top);
  }

  async test_with_no_fields_a_second_table_has_its_own_header() {
    const read = async (text, warnings = []) => [await casesOf('a.csv', text, { fields: null, warnings }), warnings];
    const first = { a: '1', b: '2' };
    const warned = [re(/^a\.csv:\d: This row was taken for the header of another table/)];
    cmpDeeply(await read('a,b\n1,2\n\nb,a\n2,1\n'), [[first, first], []]);
    for (const title of ['', '# More\n'])
      cmpDeeply(await read(`a,b\n1,2\n\n${title}x,y\n3,4\n`), [[first, { x: '3', y: '4' }], warned]);
    cmpDeeply(await read('name,city\nBob,Rome\n\nname,job\nAda,none\n'), [[BOB, { name: 'Ada', job: 'none' }], warned]);
    cmpDeeply(await read('name,city\nBob,Rome\n\nBob,Rome\n'), [[BOB, BOB], []], 'a gap between cases');
    cmpDeeply(await read('a,b\n1,2\nx,y\n'), [[first, { a: 'x', b: 'y' }], []], 'text among numbers');
  }

  async test_with_no_fields_a_list_is_a_case() {
    isDeeply(await casesOf('a.json', '[[1, 2], [3, 4]]', { fields: null }), [
      [1, 2],
      [3, 4],
    ]);
    isDeeply(await casesOf('a.csv', 'a,b\n1,2\n', { fields: null, filter: ({ a, b }) => [+a, +b] }), [[1, 2]]);
    cmpDeeply(await casesOf('a.json', '[[1, 2]]'), [re(/must have names and values/)]);
  }

  async test_a_merge_conflict_is_not_read_as_cases() {
    const conflict = '<<<<<<< HEAD\nAda,Rome\n=======\nAda,Oslo\n>>>>>>> main';
    cmpDeeply(await casesOf('a.csv', `name,city\n${conflict}\n`, { fields: TEXTS }), [
      re(/^a\.csv:2: .*merge conflict/),
    ]);
    isDeeply(await casesOf('a.csv', `name\n"${conflict}"\n`, { fields: TEXTS }), [{ name: conflict }]);
  }

  async test_a_title_is_passed_over() {
    for (const title of ['People', 'People,\n,', '# Exported, 2024\n# by Ada', 'By:,Ada\nOn:,2024-01-31']) {
      isDeeply(await casesOf('a.csv', `${title}\nname,city\nBob,Rome\n`, { fields: TEXTS }), [BOB], title);
    }
    for (const title of ['Sums,,', 'Inputs,,Output', 'Sums, by hand\n', 'Sums\nSecond draft']) {
      isDeeply(await casesOf('a.csv', `${title}\na,b,sum\n3,3,6\n`, { fields: SUMS }), [SUM], title);
    }
  }

  async test_each_table_of_a_file_has_its_own_header() {
    const options = { fields: SUMS, warnings: [] };
    const joined = 'Sums\na,b,sum\n3,3,6\n'.repeat(2);
    isDeeply(await casesOf('a.csv', `${joined}Sum,B,A\n6,3,3\n`, options), [SUM, SUM, SUM]);
    isDeeply(await casesOf('a.csv', 'a,sum\n1,1\n\na,b,sum\n3,3,6\n', options), [{ a: 1, sum: 1 }, SUM]);
    isDeeply(await casesOf('a.csv', 'name,city\nBob,Rome\n\ncity,name\nRome,Bob\n', { ...options, fields: TEXTS }), [
      BOB,
      BOB,
    ]);
    const titled = 'name,city\nBob,Rome\n\n# Second table\ncity,name\nRome,Bob\n';
    isDeeply(await casesOf('a.csv', titled, { ...options, fields: TEXTS }), [BOB, BOB]);
    isDeeply(options.warnings, []);
  }

  async test_a_row_that_could_be_a_header_or_a_case_gets_a_warning() {
    const options = { fields: TEXTS, warnings: [] };
    const cases = await casesOf('a.csv', 'name,city\nBob,Rome\nname,city\ncity,name\n', options);
    isDeeply(cases, [BOB, { name: 'city', city: 'name' }]);
    cmpDeeply(options.warnings, [re(/^a\.csv:3: This row repeats the header/), re(/^a\.csv:4: .*runs as a case/)]);
  }

  async test_a_long_integer_is_never_rounded() {
    const files = (text) => ({
      json: `{ "n": ${text} }`,
      jsonl: `{ "n": ${text} }`,
      yaml: `n: ${text}`,
      tsv: `n\n${text}`,
    });
    for (const [format, text] of Object.entries(files('-9007199254740993'))) {
      like(
        (await casesOf(`a.${format}`, text, { fields: { n: Int } }))[0],
        /n: -9007199254740993 has more digits/,
        format,
      );
      isDeeply(await casesOf(`a.${format}`, text, { fields: { n: BigInt } }), [{ n: -9007199254740993n }], format);
    }
    for (const [format, text] of Object.entries(files('[9007199254740993.0]'))) {
      isDeeply(await casesOf(`a.${format}`, text, { fields: { n: ArrayRef } }), [{ n: [9007199254740993n] }], format);
    }
    for (const [format, text] of Object.entries(files('602214076000000000000000'))) {
      isDeeply(await casesOf(`a.${format}`, text, { fields: { n: Num } }), [{ n: 6.02214076e23 }], format);
    }
  }

  async test_another_encoding_is_read_when_it_is_named_and_never_in_silence() {
    for (const [encoding, hex, name] of FOREIGN) {
      const warnings = [];
      isDeeply(await casesOf('a.csv', withName(hex), { fields: TEXTS, encoding, warnings }), [{ name }], name);
      is(warnings.length, 0);
      const [guessed] = await casesOf('a.csv', withName(hex), { fields: TEXTS, warnings });
      like(warnings[0] ?? guessed, /^a\.csv:2: .*Windows-1252.*\{ encoding: /, name);
    }
  }

  async test_an_encoding_that_does_not_fit() {
    const read = async (bytes, encoding) => (await casesOf('a.csv', bytes, { fields: TEXTS, encoding }))[0];
    like(await read(withName('e9'), 'utf8'), /^a\.csv:2: this line is not valid utf-8/);
    like(await read('name\nZoë\n', 'gbk'), /says gbk, but this file looks like UTF-8/);
    isDeeply(await read('\ufeffname\nZoë\n', 'gbk'), { name: 'Zoë' }, 'a byte-order mark wins');
    isDeeply(await read(withName('80'), 'latin1'), { name: '€' });
    throwsOk(() => dataFiles('a', { encoding: 'ebcdic' }), /must be the name of an encoding/);
  }

  async test_a_file_that_may_hold_cases_is_not_ignored() {
    const names = ['a.xlsx', 'b.ods', '~$b.ods', 'c.csv.txt'];
    using project = new Project({
      'data/a.csv': 'age\n1\n',
      ...Object.fromEntries(names.map((n) => [`data/${n}`, 'PK'])),
    });
    for (const paths of [['data'], ['data/*']]) {
      const warnings = [];
      cmpDeeply(await casesIn(project, { paths, warnings }), [{ age: 1 }, re(/^b\.ods: this is a workbook/)]);
      cmpDeeply(warnings, [re(/a\.xlsx is not read\. Export it again/), re(/c\.csv\.txt is not read\. Remove \.txt/)]);
    }
    isDeeply(await casesIn(project, { match: /csv$/ }), [{ age: 1 }]);
  }

  async test_yaml_tags_and_tabs() {
    const read = (text) => casesOf('a.yaml', text, { fields: TEXTS });
    isDeeply(await read('--- !!omap\n- name: Bob\n- city: Rome\n'), [BOB]);
    isDeeply(await read('--- !!pairs\n- name: Bob\n- name: Ada\n'), [{ name: 'Bob' }, { name: 'Ada' }]);
    cmpDeeply(await read('- name: Ada Lovelace\n\tcity: London\n'), [re(/^a\.yaml:2: .*spaces, not tabs/)]);
  }

  async test_a_warning_reaches_the_report_once() {
    const members = `static instances = dataFiles('d.csv'); @Has() name; test_a() { is(this.name, 'Zoë') }`;
    const files = { ...testClass('A', members), ...testClass('B', members), 'd.csv': withName('5a6feb') };
    const { output, status } = await run(files, ['--jobs', '2']);
    is(output.match(/read as Windows-1252, which gives 'Zoë'/g)?.length, 1);
    like(output, /d\.csv:2/);
    is(status, 0);
  }
}
