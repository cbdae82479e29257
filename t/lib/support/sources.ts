import * as main from 'testsfor';
import * as deep from 'testsfor/deep';
import * as meta from 'testsfor/meta';
import * as mock from 'testsfor/mock';
import * as spec from 'testsfor/spec';
import * as types from 'testsfor/types';

const ENTRY_POINTS = {
  testsfor: main,
  'testsfor/deep': deep,
  'testsfor/meta': meta,
  'testsfor/mock': mock,
  'testsfor/spec': spec,
  'testsfor/types': types,
};

const HELPERS = [
  `import { appendFileSync as appendToLog } from 'node:fs';`,
  `import { setTimeout as sleep } from 'node:timers/promises';`,
  `const log = (word) => void appendToLog(process.env.LOG_FILE, word + ' ');`,
].join(' ');

/** A module whose first line also imports what `body` uses from testsfor, and defines `log(word)` and `sleep(ms)`. */
export function source(body) {
  const isUsed = (name) => new RegExp(`(?<![.\\w'"])${name}${/^[a-z]/.test(name) ? '[(.]' : '\\b'}`).test(body);
  const imports = Object.entries(ENTRY_POINTS)
    .map(([specifier, exported]) => [specifier, Object.keys(exported).filter(isUsed)])
    .filter(([, names]) => names.length > 0)
    .map(([specifier, names]) => `import { ${names.join(', ')} } from '${specifier}';`);
  return `${imports.join(' ')} ${HELPERS} ${body}\n`;
}

/** The test file `t/TestsFor/<name>.ts`, to spread into a project's files. */
export function testFile(name, body) {
  return { [`t/TestsFor/${name}.ts`]: source(body) };
}

/** A test file that holds the class `TestsFor<name>`. */
export function testClass(name, members, preamble = '') {
  return testFile(name, `${preamble} export class TestsFor${name} extends TestClass { ${members} }`);
}
