import { isDeeply, TestClass } from 'testsfor';
import { casesOf } from '../../support/data.js';

const PEOPLE = [
  { firstName: 'Zoë', age: 30, price: 1234.5, active: true },
  { firstName: 'José “Pepe”, Jr', age: 41, price: 0.25, active: false },
];
const CSV = 'firstName,age,price,active\nZoë,30,1234.5,true\n"José “Pepe”, Jr",41,0.25,false\n';
const separatedBy = (separator) => CSV.replaceAll(/,(?! Jr)/g, separator);
const yamlItem = (person) =>
  `- ${Object.entries(person)
    .map((pair) => pair.join(': '))
    .join('\n  ')}\n`;

const CLEAN = {
  csv: CSV,
  tsv: separatedBy('\t'),
  json: `${JSON.stringify(PEOPLE, null, 2)}\n`,
  jsonl: PEOPLE.map((person) => `${JSON.stringify(person)}\n`).join(''),
  yaml: PEOPLE.map(yamlItem).join(''),
};

const utf16 = (text) => Buffer.from(text, 'utf16le');

const OF_ANY_FORMAT = {
  unchanged: (text) => text,
  'byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16': (text) => utf16(`\ufeff${text}`),
  'UTF-16, big-endian': (text) => utf16(`\ufeff${text}`).swap16(),
  'UTF-16 with no mark': utf16,
  'Windows-1252': (text) => Buffer.from(text.replace('“', '\x93').replace('”', '\x94'), 'latin1'),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  'mixed line ends': (text) => text.replace('\n', '\r\n'),
  'no last line end': (text) => text.trimEnd(),
  'empty lines': (text) => `\n${text.replaceAll('\n', '\n  \n')}`,
  'Ctrl-Z': (text) => `${text}\x1a`,
  'code fence': (text) => `\`\`\`text\n${text}\`\`\`\n`,
  'names as words': (text) => text.replaceAll('firstName', 'First name').replaceAll('age', 'AGE'),
};

const SEMICOLONS = separatedBy(';');
const OF_ONE_FORMAT = [
  ['csv', 'semicolons', SEMICOLONS],
  ['csv', 'tabs', CLEAN.tsv],
  ['tsv', 'commas', CSV],
  ['csv', 'a sep= line', `sep=;\n${SEMICOLONS}`],
  ['csv', 'spaces round cells', separatedBy(' , ')],
  ['csv', 'decimal commas', SEMICOLONS.replaceAll('.', ',')],
  ['csv', 'quoted decimal commas', CSV.replaceAll(/(\d+)\.(\d+)/g, '"$1,$2"')],
  ['csv', 'thousands commas', CSV.replace('1234.5', '"1,234.5"')],
  ['csv', 'thousands points', SEMICOLONS.replace('1234.5', '1.234,5').replace('0.25', '0,25')],
  ['csv', 'thousands spaces', SEMICOLONS.replace('1234.5', '1\u00a0234,5').replace('0.25', '0,25')],
  [
    'csv',
    'other spellings of numbers',
    CSV.replace('1234.5', '1.2345E+03').replace('30', '30.0').replace('41', '４１'),
  ],
  ['csv', 'other spellings of truth', CSV.replace('true', 'WAHR').replace('false', 'No')],
  ['csv', 'a title', `People, by age\n\n${CSV}`],
  ['csv', 'a padded title', `Exported;2024-01-31;;\n;;;\n${SEMICOLONS}`],
  ['csv', 'rows of separators', `${CSV},,,\n,,,\n`],
  ['csv', 'an empty last column', CSV.replaceAll('\n', ',\n')],
  ['json', 'comments', `// people\n${CLEAN.json.replace('30,', '30, /* years */')}`],
  ['json', 'trailing commas', CLEAN.json.replace('true', 'true,').replace('}\n]', '},\n]')],
  ['jsonl', 'a whole list', CLEAN.json],
  ['yaml', 'a document for each', CLEAN.yaml.replaceAll('- ', '---\n  ')],
  ['yaml', 'comments and capitals', `---\n# people\n${CLEAN.yaml.replace('true', 'TRUE # paid')}`],
];

export class TestsForDataResavings extends TestClass {
  async test_every_format_saved_every_way() {
    for (const [format, text] of Object.entries(CLEAN)) {
      for (const [way, resave] of Object.entries(OF_ANY_FORMAT)) {
        isDeeply(await casesOf(`people.${format}`, resave(text)), PEOPLE, `${format}: ${way}`);
      }
    }
  }

  async test_ways_of_one_format() {
    for (const [format, way, text] of OF_ONE_FORMAT) {
      isDeeply(await casesOf(`people.${format}`, text), PEOPLE, `${format}: ${way}`);
    }
  }

  async test_extensions_in_capitals_or_with_spaces() {
    for (const [format, text] of Object.entries(CLEAN)) {
      isDeeply(await casesOf(`people (copy). ${format.toUpperCase()}`, text), PEOPLE, format);
    }
  }
}
