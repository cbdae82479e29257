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

// Double quotes suit both cmd and PowerShell, unless either would expand something in them. Then it is PowerShell's
// single quotes, since cmd has no quoting that is safe.
function windowsWord(word: string): string {
  const text = word.replace(CONTROL, '*');
  if (!/["$`%!\u201c-\u201e]|\\$/.test(text)) return `"${text}"`;
  return `'${text.replace(/['\u2018-\u201b]/g, '$&$&')}'`;
}

/** Words as a command that can be pasted into the platform's shell. */
export function shellCommand(words: readonly string[], platform: NodeJS.Platform = process.platform): string {
  const quote = platform === 'win32' ? windowsWord : posixWord;
  const isBare = (word: string) => BARE.test(platform === 'win32' ? word.replaceAll('\\', '/') : word);
  return words.map((word) => (isBare(word) && !word.startsWith('=') ? word : quote(word))).join(' ');
}

/** The command that runs a test, a suite or a file again, if there is one. */
export function rerunCommand(run: RunInfo | undefined, node: NodeInfo | undefined): string | undefined {
  if (!node?.file || !run?.rerun.length) return undefined;
  const named = run.namedFiles?.[node.file];
  return shellCommand([...run.rerun, ...(named === undefined ? [] : ['--files', named]), '--', node.fullName]);
}
