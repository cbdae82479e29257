/* oxlint-disable no-control-regex */
import type { RunInfo } from '../model/event.js';
import type { NodeInfo } from '../model/result.js';

const BARE = /^[\w./:=+-]+$/;
const CONTROL = /[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]/g;

// Dollar-single-quotes keep a name with control characters on one harmless line.
function posixWord(word: string): string {
  if (word.search(CONTROL) === -1) return `'${word.replaceAll("'", `'\\''`)}'`;
  const octal = (character: string) =>
    [...Buffer.from(character)].map((byte) => `\\${byte.toString(8).padStart(3, '0')}`);
  return `$'${word.replace(/['\\]/g, '\\$&').replace(CONTROL, (character) => octal(character).join(''))}'`;
}

/**
 * What cmd or PowerShell treats specially, even in double quotes. PowerShell drops the quotes of a word with no space
 * before it calls a batch file such as `npx.cmd`, so cmd's operators count too.
 */
const UNSAFE_ON_WINDOWS = /["$`%!^&|<>\u201c-\u201e]|\\$/g;

// A name's unsafe characters are wildcards by now. A path may still have some: PowerShell gets single quotes for the
// ones that it would expand, and cmd has no quoting that is safe.
function windowsWord(word: string): string {
  const text = word.replace(CONTROL, '*');
  if (!/["$`%!\u201c-\u201e]|\\$/.test(text)) return `"${text}"`;
  return `'${text.replace(/['\u2018-\u201b]/g, '$&$&')}'`;
}

/** Words as a command that can be pasted into the platform's shell. */
export function shellCommand(words: readonly string[], platform: NodeJS.Platform = process.platform): string {
  const quote = platform === 'win32' ? windowsWord : posixWord;
  // PowerShell reads 007, 1.0 and 1kb as numbers.
  const isBareOnWindows = (word: string) =>
    BARE.test(word.replaceAll('\\', '/')) && !/^(?![1-9]\d*$)[-+.]?\d/.test(word);
  const isBare = (word: string) => (platform === 'win32' ? isBareOnWindows(word) : BARE.test(word));
  return words.map((word) => (isBare(word) && !word.startsWith('=') ? word : quote(word))).join(' ');
}

/** A full name as a target that can be quoted. On Windows, a wildcard stands for each character that cannot. */
export function quotableTarget(fullName: string, platform: NodeJS.Platform = process.platform): string {
  return platform === 'win32' ? fullName.replace(UNSAFE_ON_WINDOWS, '*') : fullName;
}

/** The command that runs a test, a suite or a file again, if there is one. */
export function rerunCommand(run: RunInfo | undefined, node: NodeInfo | undefined): string | undefined {
  if (!node?.file || !run?.rerun.length) return undefined;
  const target = node.fullName === node.file ? node.file : quotableTarget(node.fullName);
  const named = run.namedFiles?.[node.file];
  return shellCommand([...run.rerun, ...(named === undefined ? [] : ['--files', named]), '--', target]);
}
