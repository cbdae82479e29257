import { adviceOnName } from '../load/name-advice.js';
import { activeProject } from '../load/root.js';
import { currentContext } from '../load/context.js';
import type { Place } from '../model/result.js';
import { NAMED_AS_TEST } from '../model/test-files.js';
import { linesOf } from './source.js';

const BROWSER_GLOBALS = new Set(['document', 'window', 'localStorage', 'location', 'HTMLElement']);

/** Idioms of other runners. The TypeError's message must contain the word that the pattern captures. */
const HABITS: [code: RegExp, advice: string][] = [
  [/\b(?:it|describe)\.(only)\b/, 'To run one test or block, give its name or its file:line to the testsfor command.'],
  [
    /\b(?:it|describe)\.(skip|skipIf|runIf)\b/,
    `Give an option after the name: { skip: 'the reason' } or { requires }.`,
  ],
  [/\b(?:it|describe)\.(todo|fails|failing)\b/, `Give an option after the name: { todo: 'the reason' }.`],
  [/\b(?:it|describe)\.(each|for)\b/, 'Declare the tests in a loop, or use testCase. A method takes @Each.'],
  [/\b(?:it|describe)\.(concurrent)\b/, 'Write describe(name, { concurrency: 4 }, body).'],
  [/\bthis\.(timeout)\(/, 'Write it(name, { timeout: 100 }, body), or put @Timeout(100) on a method.'],
  [/\bthis\.(skip)\(/, `Write it(name, { skip: 'the reason' }, body), or this.test_skip(reason) in a class.`],
  [
    /\.(mock(?:Return|Resolved|Rejected|Implementation)\w*)\(/,
    'A spy has returns, resolves, rejects and throws, or takes a function: spy(() => 1).',
  ],
  [/\)\.(to(?:Be|Equal|StrictEqual))\(/, 'An assertion takes both values: is(got, expected).'],
  [/\b(done)\(/, 'There is no done callback. Make the test async, or return a promise.'],
];

function adviceOnUndefined(name: string, isOurs: boolean): string | undefined {
  if (!BROWSER_GLOBALS.has(name)) return isOurs ? adviceOnName(name) : undefined;
  const module = activeProject().suiteSource?.hosted?.module;
  return module
    ? `A class gets the DOM and the set-up files of your other tests if its file imports '${module}'. For a DOM alone, use --environment jsdom or happy-dom.`
    : 'For a DOM, use --environment jsdom or happy-dom, or put // @testsfor-environment jsdom above the imports. Work that outlasts its test file loses the DOM.';
}

function adviceOnCode(message: string, code: string, isOurs: boolean): string | undefined {
  const isNamed = (pattern: RegExp): boolean => message.split(/\W+/).includes(pattern.exec(code)?.[1] ?? ' ');
  if (isNamed(/\bimport\.meta\.(glob)\b/))
    return `Vite adds that to import.meta, and Node does not. Replace this module with mockModule.`;
  if (!isOurs) return undefined;
  const habit = HABITS.find(([pattern]) => isNamed(pattern));
  if (habit) return habit[1];
  const [, method, name = method] = /^(?:this\.(\w+)|(\w+)) is not a function/.exec(message) ?? [];
  const advice = name === undefined ? undefined : adviceOnName(name);
  return advice?.startsWith('Write: import')
    ? `${method ? 'It is a function, not a method. ' : ''}${advice}`
    : undefined;
}

/** The compiler reads an imported `spy` as `(0, _mock.spy)` or `_mock.spy`, and V8 quotes that. */
function asWritten(message: string, source: string): string {
  const imported = /\(0 ?, (_[\w$]+)\.(?!default\b)([\w$]+)\)|(?<![\w$.])(_[\w$]+)\.(?!default\b)([\w$]+)/g;
  const words = new Set(source.split(/[^\w$]+/));
  // Inside `ok(...)`, a part such as `user` is read as `$parts12.user`.
  return message
    .replaceAll(/\$parts\d+\.| +(?=\.)/g, '')
    .replace(imported, (all, ...groups: string[]) =>
      words.has(groups[0] ?? groups[2]!) ? all : (groups[1] ?? groups[3]!),
    );
}

/** The headline of an error that V8 threw at `place`, with the names that the source uses, and the likely fix if there is one. */
export function explainError(
  headline: string,
  place: Place | undefined,
): { message: string; advice?: string | undefined } {
  const [, missing] = /^ReferenceError: ([\w$]+) is not defined$/.exec(headline) ?? [];
  if (!place || (missing === undefined && !headline.startsWith('TypeError: '))) return { message: headline };
  const lines = linesOf(place.file);
  const source = lines.join('\n');
  // In the code under test, a name such as `set` or `test` has nothing to do with ours.
  const isOurs =
    currentContext().isTestFile(place.file) ||
    NAMED_AS_TEST.test(place.file) ||
    /\btestsfor\.config\./.test(place.file) ||
    /['"]testsfor\b/.test(source);
  if (missing !== undefined) return { message: headline, advice: adviceOnUndefined(missing, isOurs) };
  const isQuoting = lines.length > 0 && / is not (?:a function|a constructor|(?:async )?iterable)/.test(headline);
  const message = isQuoting ? asWritten(headline, source) : headline;
  return { message, advice: adviceOnCode(message.slice('TypeError: '.length), lines[place.line! - 1] ?? '', isOurs) };
}
