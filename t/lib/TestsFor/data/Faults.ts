import fs from 'node:fs';
import { is, isDeeply, like, TestClass, Timeout } from 'testsfor';
import { cmpDeeply, re } from 'testsfor/deep';
import { casesIn, casesOf } from '../../support/data.js';
import { Project } from '../../support/project.js';

const latin1 = (text) => Buffer.from(text, 'latin1');
const ALIASES = Array.from({ length: 12 }, (_, n) => `a${n + 1}: &a${n + 1} [${Array(9).fill(`*a${n}`)}]\n`).join('');

const BROKEN = [
  ['a.json', '{\n"age": 1,\n"price": }', /^a\.json:3: .*a value is missing/],
  ['a.json', '{ "age": 1,\n"age": 2 }', /^a\.json:2: the key 'age' appears twice/],
  ['a.json', '{ "age": 1, "Age": 2 }', /two keys both stand for the field age/],
  ['a.json', '[\n3]', /^a\.json:2: a case must have names and values/],
  ['a.json', '['.repeat(100_000), /limit of 500 levels/],
  ['a.json', '{ "age": NaN }', /JSON has no 'NaN'/],
  ['a.yaml', 'age: 1\nage: 2\n', /^a\.yaml:2: the key 'age' appears twice/],
  ['a.yaml', 'age:\n\t- 1\n', /^a\.yaml:2: .*spaces, not tabs/],
  ['a.yaml', '- age: 1\n- age:\u00a02\n', /^a\.yaml:2: .*no-break space/],
  ['a.yaml', 'age: &a [*a]\n', /the alias \*a needs a complete &a/],
  ['a.yaml', `a0: &a0 x\n${ALIASES}`, /aliases stand for more than the limit/],
  ['a.yaml', '['.repeat(100_000), /limit of 500 levels/],
  ['a.yaml', `age: ${'1'.repeat(9 * 2 ** 20)}`, /limit is 8 MiB/],
  ['a.yaml', '# nothing yet\n', /the file is empty/],
  ['a.csv', '', /the file is empty/],
  ['a.csv', 'Ana,30\n', /^a\.csv:1: the table needs a header that names the class's fields \(firstName, age/],
  ['a.csv', 'age,Age\n1,2\n', /^a\.csv:1: two columns are called age/],
  ['a.csv', 'firstName,age\n"Ana,1\n"Bo",2\n', /^a\.csv:2: a quote in this row is not closed/],
  ['a.csv', 'PK\x03\x04', /a workbook/],
  ['a.csv', latin1('firstName\nZo\xc3\xab\nJos\xe9\n'), /^a\.csv:3: this line is not in the encoding of the rest/],
  ['a.csv', latin1('firstName\n\xcc\xe0\xf0\xe8\xff\n'), /^a\.csv:2: the encoding is not UTF-8/],
  ['a.mjs', 'export const cases = [];', /as its default export/],
];

export class TestsForDataFaults extends TestClass {
  async test_a_broken_file_fails_alone_with_its_line() {
    for (const [name, content, message] of BROKEN) {
      using project = new Project({ [`data/${name}`]: content, 'data/b.json': '{ "age": 7 }' });
      cmpDeeply(await casesIn(project), [re(message), { age: 7 }], message.source);
    }
  }

  async test_a_broken_row_fails_alone() {
    cmpDeeply(await casesOf('a.csv', 'firstName,price\n"A\nna",1\nBo,1,5\n'), [
      { firstName: 'A\nna', price: 1 },
      re(/^a\.csv:4: '5' is in column 3.*Put quotes/),
    ]);
    cmpDeeply(await casesOf('a.jsonl', '{ "age": }\n{ "age": 1 }\n'), [re(/^a\.jsonl:1: /), { age: 1 }]);
  }

  async test_a_row_of_totals_is_not_a_case() {
    const lastRow = async (row) => (await casesOf('a.csv', `firstName,age\nAna,1\nBo,2\n${row}\n`)).at(-1);
    like(await lastRow('Total,3'), /^a\.csv:4: this row holds the totals/);
    isDeeply(await lastRow('Total,4'), { firstName: 'Total', age: 4 });
  }

  async test_a_cell_that_spells_a_field_does_not_make_a_header() {
    const filter = ({ Word }) => ({ firstName: Word });
    const cases = await casesOf('a.csv', 'Word,Length\ntea,3\nage,3\n', { filter });
    isDeeply(cases, [{ firstName: 'tea' }, { firstName: 'age' }]);
  }

  async test_the_limit_on_size() {
    using project = new Project({ 'data/a.csv': '' });
    fs.truncateSync(project.path('data/a.csv'), 65 * 2 ** 20);
    cmpDeeply(await casesIn(project), [re(/65 MiB, and the limit is 64 MiB/)]);
  }

  @Timeout(60_000)
  async test_a_long_yaml_list_keeps_its_anchors_and_lines() {
    const list = `- &usual { age: 1, price: 2 }\n${'- <<: *usual\n  age: 3\n'.repeat(5000)}`;
    const cases = await casesOf('a.yaml', list);
    is(cases.length, 5001);
    isDeeply(cases.at(-1), { age: 3, price: 2 });
    cmpDeeply(await casesOf('a.yaml', `${list}- *unknown\n`), [re(/^a\.yaml:10002: /)]);
  }

  async test_proto_is_an_ordinary_key() {
    for (const name of ['a.json', 'a.yaml']) {
      const [found] = await casesOf(name, '{ "__proto__": { "age": 1 } }');
      isDeeply([Object.keys(found), found.age], [['__proto__'], undefined], name);
    }
  }
}
